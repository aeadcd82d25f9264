#!/usr/bin/env python3
"""Run each kind of job at one size and at ten times that, and print how time and memory grow.

Each time is the least of three runs of the whole process. GNU time measures the memory.
"""

import argparse
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from tables import measure, peak_megabytes

SUMS = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n"
# Only the last token of an S tells whether its first is a P or a Q.
LATE = "L -> L S | S\nS -> P X y | Q X z | ( L )\nP -> a\nQ -> a\nX -> X x | x\n"
GLR = ["parse", "--glr", "--format", "json"]
JSON = ["--format", "json"]


@dataclass
class Job:
    title: str
    size: int
    grammar: Callable[[int], str]
    text: Callable[[int], str]
    arguments: list[str]
    status: int = 0


def sums(_: int) -> str:
    return SUMS


def late(_: int) -> str:
    return LATE


def short_splits(count: int) -> str:
    """Each split starts on a deeper stack than the one before."""
    return "a x z ( " * (count // 5) + "a x y" + " )" * (count // 5)


def long_split(count: int) -> str:
    return "a " + "x " * count + "z"


def faulty_splits(count: int) -> str:
    return "a x x a x x z\n" * count


def statements(count: int) -> str:
    """Two rules for each kind of statement, with 200 keywords between them."""
    heads = "".join(f"S -> k{i % 200} k{i // 200} A{i}\n" for i in range(count // 2))
    return "L -> L S | S\n" + heads + "".join(f"A{i} -> id ;\n" for i in range(count // 2))


def long(count: int) -> str:
    return "a * b + " * (count // 4) + "c"


def deep(count: int) -> str:
    return "(" * count + "a" + ")" * count


def one_statement(_: int) -> str:
    return "k0 k0 a ;"


def faulty(slip: str) -> Callable[[int], str]:
    return lambda count: f"a * b + c {slip} d +\n" * count + "e"


JOBS = [
    Job("Tokens", 1_000_000, sums, long, ["parse", *JSON]),
    Job("Nested brackets", 300_000, sums, deep, ["parse", *JSON]),
    Job("Nested brackets, as a tree", 100_000, sums, deep, ["parse", "--format", "dot"]),
    Job("Tokens, on `share`", 500_000, sums, long, ["parse", "--stage", "share"]),
    Job("Errors", 20_000, sums, faulty(""), ["parse", *JSON], 1),
    Job("Errors, ranked", 5_000, sums, faulty(""), ["parse", "--repair", "ranked", *JSON], 1),
    Job("Lexical errors", 20_000, sums, faulty("?*"), ["parse", "--scan-models", "1 2", *JSON], 1),
    Job("Tokens, `--glr` with no conflict", 1_000_000, sums, long, GLR),
    Job("Tokens, `--glr` with a split every five", 300_000, late, short_splits, GLR),
    Job("Tokens, `--glr` in one split", 100_000, late, long_split, GLR),
    Job("Errors, `--glr`", 5_000, late, faulty_splits, GLR, 1),
    Job("Rules", 4_000, statements, one_statement, ["parse"]),
    Job("Rules, optimised", 4_000, statements, one_statement, ["parse", "--stage", "share"]),
]


def cost(lrstep: Path, job: Job, size: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        grammar, text = Path(folder) / "grammar", Path(folder) / "input"
        grammar.write_text(job.grammar(size), encoding="utf-8")
        text.write_text(job.text(size), encoding="utf-8")
        command = [str(lrstep), job.arguments[0], str(grammar), str(text), *job.arguments[1:]]
        return min(measure(command, job.status).wall for _ in range(3)), peak_megabytes(command)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lrstep", type=Path, help="a binary built with --profile dist")
    parser.add_argument("--only", default="", help="run only the jobs whose titles hold this text")
    arguments = parser.parse_args()
    lrstep = arguments.lrstep

    print("| Job | Size | Time | At ten times the size | Memory | At ten times the size |")
    print("| --- " * 6 + "|")
    for job in (job for job in JOBS if arguments.only in job.title):
        (time, memory), (more_time, more_memory) = (cost(lrstep, job, job.size * n) for n in (1, 10))
        times = f"{time * 1000:,.0f} ms | {more_time / time:.1f}×"
        memories = f"{memory:.0f} MB | {more_memory / memory:.1f}×"
        print(f"| {job.title} | {job.size:,} | {times} | {memories} |", flush=True)


if __name__ == "__main__":
    main()
