"""Times `lrstep parse --explain` against plain `parse`, on rejected SQL.

usage: why.py LRSTEP DIR

DIR holds pg-sql/gram.y, PostgreSQL's grammar. Inputs are token names, read with `--lexer none`.
The commands take turns, so that a busy machine slows them alike. `load` parses an empty input,
which the grammar accepts; the last column is what an answer costs beyond it.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

QUERY = "SELECT IDENT , ICONST + IDENT * ICONST FROM IDENT WHERE IDENT = SCONST ;\n"

# Each input, with the verdict that it must get.
CASES = {
    "unclosed bracket": ("SELECT IDENT FROM IDENT WHERE ( IDENT + ( ICONST ) ;", "not_a_sentence"),
    "hundreds expected": ("SELECT IDENT FROM IDENT WHERE", "not_a_sentence"),
    "lost to %nonassoc": ("SELECT ICONST < ICONST < ICONST", "lost"),
    "1,000 open brackets": ("SELECT " + "( " * 1000, "not_a_sentence"),
    "after 1,000 queries": (QUERY * 1000 + "CREATE TABLE ( ;", "not_a_sentence"),
    "lost, among 1,000": (QUERY * 500 + "SELECT ICONST < ICONST < ICONST ;" + QUERY * 500, "lost"),
    "bound reached": ("SELECT ( IDENT" + " + IDENT" * 2000, "unknown"),
}


def run(command: list[str]) -> tuple[float, float]:
    """Wall and CPU time, in milliseconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=False)
    wall = time.perf_counter() - start
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return 1000 * wall, 1000 * cpu


def medians(commands: list[list[str]], runs: int) -> list[tuple[float, float]]:
    rounds = [[run(command) for command in commands] for _ in range(runs)]
    return [
        (statistics.median(wall for wall, _ in times), statistics.median(cpu for _, cpu in times))
        for times in zip(*rounds, strict=True)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lrstep")
    parser.add_argument("dir", type=Path)
    parser.add_argument("--runs", type=int, default=15)
    arguments = parser.parse_args()
    grammar = arguments.dir / "pg-sql" / "gram.y"
    if not grammar.is_file():
        sys.exit(f"{grammar} is missing")
    parse = [arguments.lrstep, "parse", str(grammar), "--lexer", "none"]

    print(f"median of {arguments.runs} runs, in ms: wall (CPU)")
    titles = ["load", "parse", "--explain", "beyond load"]
    print(f"{'input':22}" + "".join(f"{title:>18}" for title in titles))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "input"
        for name, (text, verdict) in CASES.items():
            path.write_text(text, encoding="utf-8")
            plain = [*parse, str(path)]
            explained = [*plain, "--explain"]
            output = subprocess.run(
                [*explained, "--format", "json"], capture_output=True, check=False
            )
            found = json.loads(output.stdout).get("membership")
            if found != verdict:
                sys.exit(f"{name}: the verdict is {found}, and not {verdict}")
            times = medians([[*parse, "-e", ""], plain, explained], arguments.runs)
            times.append((times[2][0] - times[0][0], times[2][1] - times[0][1]))
            cells = (f"{wall:.1f} ({cpu:.1f})" for wall, cpu in times)
            print(f"{name:22}" + "".join(f"{cell:>18}" for cell in cells))


if __name__ == "__main__":
    main()
