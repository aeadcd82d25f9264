#!/usr/bin/env python3
"""Times `lrstep parse` on 20 MB of JSON beside parsers compiled with Bison and flex.

Usage: benches/parse.py LRSTEP [--megabytes N] [--runs N]

Needs bison, flex and cc. Each program runs as a whole process, in turn with the others, so that
a busy machine slows all alike. The exit status is 1 if lrstep is slower than plain flex.
"""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GRAMMAR = ROOT / "grammars" / "json.y"
SCANNER = ROOT / "benches" / "json.flex"
WORDS = [
    "id",
    "name",
    "state",
    "rule",
    "token",
    "parser",
    "stack",
    "été",
    "input",
    "error",
    "shift",
    "reduce",
    "lookahead",
]


def value(draw: random.Random, depth: int) -> object:
    """A value of no regular shape, so that a branch predictor cannot learn it."""
    kind = draw.randrange(10 if depth else 7)
    if kind < 3:
        return " ".join(draw.choices(WORDS, k=draw.randint(1, 5))) + draw.choice(
            ["", "", "\n"]
        )
    if kind < 5:
        return draw.randint(-1000, 1_000_000)
    if kind == 5:
        return round(draw.uniform(-1000, 1000), 4)
    if kind == 6:
        return draw.choice([True, False, None])
    if kind == 7:
        return [value(draw, depth - 1) for _ in range(draw.randint(0, 8))]
    return {
        key: value(draw, depth - 1) for key in draw.sample(WORDS, draw.randint(0, 8))
    }


def write_input(path: Path, size: int, dump: Callable[[object], str]) -> None:
    draw = random.Random(1980)
    items: list[bytes] = []
    while size > 0:
        items.append(dump(value(draw, 4)).encode())
        size -= len(items[-1]) + 2
    path.write_bytes(b"[" + b",\n".join(items) + b"]\n")


def build_peer(folder: Path, name: str, *options: str) -> list[str]:
    for command in (
        ["bison", "-d", "-o", "json.tab.c", str(GRAMMAR)],
        ["flex", "-8", *options, "-o", "scanner.c", str(SCANNER)],
        [
            "cc",
            "-O2",
            "-include",
            "declarations.h",
            "-o",
            name,
            "json.tab.c",
            "scanner.c",
        ],
    ):
        subprocess.run(command, cwd=folder, check=True)
    return [str(folder / name)]


def run(command: list[str]) -> tuple[float, float]:
    """The wall time and the CPU time, in milliseconds."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(command)} ended with status {process.returncode}")
    return 1000 * wall, 1000 * (usage.ru_utime + usage.ru_stime)


def compare(programs: dict[str, list[str]], path: Path, runs: int) -> dict[str, float]:
    """Prints the median times, and returns those for the CPU."""
    rounds = [[run([*it, str(path)]) for it in programs.values()] for _ in range(runs)]
    cpu_times: dict[str, float] = {}
    for index, name in enumerate(programs):
        wall = statistics.median(times[index][0] for times in rounds)
        cpu = cpu_times[name] = statistics.median(times[index][1] for times in rounds)
        ratio = cpu / cpu_times["lrstep"]
        print(
            f"  {name:<18}{wall:6.0f} ms wall{cpu:6.0f} ms CPU{ratio:7.2f} x lrstep's CPU time"
        )
    return cpu_times


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Times lrstep parse beside Bison and flex."
    )
    parser.add_argument("lrstep", type=Path)
    parser.add_argument("--megabytes", type=int, default=20)
    parser.add_argument("--runs", type=int, default=15)
    arguments = parser.parse_args()
    layouts: dict[str, Callable[[object], str]] = {
        "compact": lambda it: json.dumps(it, ensure_ascii=False, separators=(",", ":")),
        "indented": lambda it: json.dumps(it, ensure_ascii=False, indent=2),
    }
    is_slower = False
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "declarations.h").write_text(
            "int yylex(void); void yyerror(const char *);\n"
        )
        programs = {
            "lrstep": [str(arguments.lrstep.resolve()), "parse", str(GRAMMAR)],
            "bison + flex": build_peer(folder, "plain"),
            "bison + flex -Cf": build_peer(folder, "full", "-Cf"),
        }
        for layout, dump in layouts.items():
            write_input(folder / "input.json", arguments.megabytes * 1_000_000, dump)
            print(
                f"{arguments.megabytes} MB of {layout} JSON, median of {arguments.runs} runs"
            )
            times = compare(programs, folder / "input.json", arguments.runs)
            is_slower |= times["lrstep"] > times["bison + flex"]
    return int(is_slower)


if __name__ == "__main__":
    sys.exit(main())
