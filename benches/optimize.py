#!/usr/bin/env python3
"""The closing table of Boullier's section 6, for each Yacc grammar in the folders of a directory.

"Before" is the stage floyd-evans and "after" is share. The floor is the number of distinct entries
that the branch table has after section 6.6, each of which must be written once. The largest grammar
is also timed, whole process, in turn with a full run of Bison.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

from tables import measure, median

RUNS = 7


def command(lrstep: Path, grammar: Path) -> list[str]:
    return [str(lrstep), "optimize", str(grammar), "--lexer", "none"]


def row(lrstep: Path, grammar: Path) -> tuple[int, str]:
    flags = ["--stage", "branch-table", "--format", "json"]
    done = subprocess.run(command(lrstep, grammar) + flags, capture_output=True, check=True)
    report = json.loads(done.stdout)
    stages = {stage["name"]: stage for stage in report["stages"]}
    rows = report["program"]["branches"].values()
    floor = len({entry for row in rows for entry in row["entries"].items()})
    cells = [grammar.parent.name, f"{report['rules']:,}"]
    for size in ("productions", "branches"):
        before, after = stages["floyd-evans"][size], stages["share"][size]
        cells += [f"{before:,}", f"{after:,}", f"{report['gain'][size]:.0f}%"]
    return report["rules"], f"| {' | '.join(cells)} | {floor:,} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lrstep", type=Path, help="a binary built with --profile dist")
    parser.add_argument("directory", type=Path, help="where the grammars are")
    options = parser.parse_args()

    grammars = [path for pattern in ("*/*.y", "*/*.yy") for path in options.directory.glob(pattern)]
    rows = sorted((*row(options.lrstep, grammar), grammar) for grammar in grammars)
    print("| Grammar | Rules | Productions | After | Gain | Branches | After | Gain | Floor |")
    print("| --- " * 9 + "|")
    print("\n".join(text for _, text, _ in rows))

    largest = rows[-1][2]
    with tempfile.TemporaryDirectory() as folder:
        commands = [command(options.lrstep, largest), ["bison", "-o", f"{folder}/a.c", str(largest)]]
        runs = [[measure(each, 0) for each in commands] for _ in range(RUNS)]
    ours, theirs = (median(list(costs)) for costs in zip(*runs, strict=True))
    ratio = ours.wall / theirs.wall
    print(f"\n{largest.parent.name}: lrstep {ours}, Bison {theirs}; {ratio:.2f} times Bison's time")


if __name__ == "__main__":
    main()
