#!/usr/bin/env python3
"""Score ranked repair beside CPCT+ on pairs of broken and fixed programs, and time both.

PAIRS has one {"broken": …, "fixed": …} object a line. A repair is exact if the repaired tokens have
the kinds of the fixed program's. The tools take turns on each file, and times are whole-process.
"""

import argparse
import json
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

GRAMMARS = Path(__file__).resolve().parent.parent / "grammars"


@dataclass
class Parse:
    kinds: list[str]
    errors: int
    milliseconds: float


Tool = Callable[[Path], Parse]


def timed(command: list[str]) -> tuple[subprocess.CompletedProcess[str], float]:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done, 1000 * (time.perf_counter() - start)


def lrstep(binary: str, grammar: Path, flags: list[str]) -> Tool:
    def parse(source: Path) -> Parse:
        command = [binary, "parse", str(grammar), str(source), "--format", "json", *flags]
        done, milliseconds = timed(command)
        report = json.loads(done.stdout)
        return Parse(report["tokens"], len(report["errors"]), milliseconds)

    return parse


def nimbleparse(binary: str, grammar: Path) -> Tool:
    def parse(source: Path) -> Parse:
        files = [grammar.with_suffix(".l"), grammar, source]
        done, milliseconds = timed([binary, "-q", "-y", "original", *map(str, files)])
        # In its tree, a leaf is a kind followed by a text.
        kinds = re.findall(r"(?m)^ +(\S+) ", done.stdout)
        return Parse(kinds, done.stderr.count("Parsing error at"), milliseconds)

    return parse


def read_pairs(path: Path) -> list[dict[str, str]]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lrstep", help="a binary built with --profile dist")
    parser.add_argument("nimbleparse")
    parser.add_argument("language", choices=["c", "lua"])
    parser.add_argument("pairs", type=Path)
    parser.add_argument("--learn", type=Path, help="other pairs, whose fixed programs are samples")
    arguments = parser.parse_args()
    grammar = GRAMMARS / f"{arguments.language}.y"

    with tempfile.TemporaryDirectory() as folder:

        def saved(name: str, text: str) -> Path:
            path = Path(folder, name)
            path.write_bytes(text.encode())
            return path

        ranked = ["--repair", "ranked"]
        tools = {
            "CPCT+": nimbleparse(arguments.nimbleparse, grammar),
            "models": lrstep(arguments.lrstep, grammar, []),
            "ranked": lrstep(arguments.lrstep, grammar, ranked),
        }
        if arguments.learn:
            pairs = enumerate(read_pairs(arguments.learn))
            samples = [str(saved(f"sample{number}", pair["fixed"])) for number, pair in pairs]
            tools["learnt"] = lrstep(arguments.lrstep, grammar, [*ranked, "--learn", *samples])
        results: dict[str, list[tuple[bool, Parse]]] = {name: [] for name in tools}
        for pair in read_pairs(arguments.pairs):
            broken, fixed = saved("broken", pair["broken"]), saved("fixed", pair["fixed"])
            ours, theirs = tools["models"](fixed).kinds, tools["CPCT+"](fixed).kinds
            for name, tool in tools.items():
                found = tool(broken)
                results[name].append((found.kinds == (theirs if name == "CPCT+" else ours), found))

    print("| Repair | Exact | Errors a file | Median, ms | 99th percentile, ms |")
    print("| --- | --- | --- | --- | --- |")
    for name, rows in results.items():
        exact = statistics.mean(is_exact for is_exact, _ in rows)
        errors = statistics.mean(found.errors for _, found in rows)
        times = sorted(found.milliseconds for _, found in rows)
        median, slow = times[len(times) // 2], times[len(times) * 99 // 100]
        print(f"| {name} | {exact:.1%} | {errors:.2f} | {median:.1f} | {slow:.1f} |")


if __name__ == "__main__":
    main()
