#!/usr/bin/env python3
"""Time `lrstep check` beside `bison -fsyntax-only`, whole process, on real grammars.

The directory holds PostgreSQL's grammar as pg-sql/gram.y and PHP's as php/zend_language_parser.y.
The tools run in turn, and each figure is the median of the runs. GNU time measures the memory.
"""

import argparse
import resource
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

POSTGRESQL = "pg-sql/gram.y"
PHP = "php/zend_language_parser.y"
PASCAL = str(Path(__file__).resolve().parent.parent / "grammars" / "pascal.grammar")


@dataclass
class Case:
    title: str
    grammar: str
    method: str
    # Bison's name for the method; None where Bison lacks it or does not finish.
    lr_type: str | None
    runs: int
    status: int = 0
    k: int = 1


CASES = [
    Case("PostgreSQL, LALR(1)", POSTGRESQL, "lalr", "lalr", runs=21),
    Case("PostgreSQL, IELR(1)", POSTGRESQL, "ielr", "ielr", runs=3),
    Case("PHP, LR(1)", PHP, "lr", "canonical-lr", runs=3),
    Case("PostgreSQL, LR(1), refused", POSTGRESQL, "lr", None, runs=3, status=2),
    Case("Pascal, LALR(1)", PASCAL, "lalr", None, runs=21),
    Case("Pascal, LR(2)", PASCAL, "lr", None, runs=21, k=2),
    Case("Pascal, LR(3), refused", PASCAL, "lr", None, runs=3, status=2, k=3),
    Case("PostgreSQL, LR(2), refused", POSTGRESQL, "lr", None, runs=3, status=2, k=2),
]


@dataclass
class Cost:
    wall: float
    cpu: float

    def __str__(self) -> str:
        return f"{self.wall * 1000:,.0f} ms ({self.cpu * 1000:,.0f})"


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str], status: int) -> Cost:
    wall, cpu = time.perf_counter(), children_cpu()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    cost = Cost(time.perf_counter() - wall, children_cpu() - cpu)
    if done.returncode != status:
        sys.exit(f"{' '.join(command)} ended with status {done.returncode}\n{done.stderr}")
    return cost


def median(costs: list[Cost]) -> Cost:
    return Cost(
        statistics.median(cost.wall for cost in costs),
        statistics.median(cost.cpu for cost in costs),
    )


def peak_megabytes(command: list[str]) -> float:
    """A child of Python starts with Python's own peak, so a small process has to measure it."""
    done = subprocess.run(
        ["time", "-f", "%M", *command], capture_output=True, text=True, check=False
    )
    return int(done.stderr.split()[-1]) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lrstep", type=Path, help="a binary built with --profile dist")
    parser.add_argument("directory", type=Path, help="where the grammars are")
    options = parser.parse_args()

    print("| Grammar | lrstep, wall (CPU) | Bison, wall (CPU) | Ratio | lrstep's memory |")
    print("| --- | --- | --- | --- | --- |")
    for case in CASES:
        grammar = str(options.directory / case.grammar)
        # Bison builds no scanner, so the one beside the grammar is left out.
        lrstep = [str(options.lrstep), "check", grammar, "--lexer", "none", "--method", case.method, "-k", str(case.k)]
        bison = ["bison", "-fsyntax-only", f"-Flr.type={case.lr_type}", grammar]
        our_runs, their_runs = [], []
        for _ in range(case.runs):
            our_runs.append(measure(lrstep, case.status))
            if case.lr_type:
                their_runs.append(measure(bison, 0))
        ours, beside = median(our_runs), "- | -"
        if their_runs:
            theirs = median(their_runs)
            beside = f"{theirs} | {theirs.wall / ours.wall:.1f} ({theirs.cpu / ours.cpu:.1f})"
        print(f"| {case.title} | {ours} | {beside} | {peak_megabytes(lrstep):.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
