#!/usr/bin/env python3
"""Time `lrstep check --explain` beside `bison -Wcounterexamples`, and count proved ambiguities.

The directory holds bwk-awk/awkgram.y and cxref-c/parse.y. Each tool runs once on each; Bison takes
minutes. It stops searching by the clock, so on a busy machine it proves less.

The counts are of cells. Bison gives one example for all the tokens of a reduce/reduce conflict, and
is credited with each of them; it may give several for one cell, and is credited with each too.
"""

import argparse
import json
import os
import re
import resource
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

GRAMMARS = ["bwk-awk/awkgram.y", "cxref-c/parse.y"]
HEADING = re.compile(r"conflict on tokens? (.*) \[-Wcounterexamples\]")
TOKEN = re.compile(r"""'(?:\\.|[^'])+'|"(?:\\.|[^"])*"|[^,\s]+""")


@dataclass
class Run:
    wall: float
    cpu: float
    stdout: str
    stderr: str

    def __str__(self) -> str:
        return f"{self.wall:.2f} s ({self.cpu:.2f})"


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: list[str], statuses: set[int]) -> Run:
    english = {**os.environ, "LC_ALL": "C"}
    wall, cpu = time.perf_counter(), children_cpu()
    done = subprocess.run(command, capture_output=True, text=True, env=english, check=False)
    result = Run(time.perf_counter() - wall, children_cpu() - cpu, done.stdout, done.stderr)
    if done.returncode not in statuses:
        sys.exit(f"{' '.join(command)} ended with status {done.returncode}\n{done.stderr}")
    return result


def bison_ambiguities(report: str) -> int:
    """An ambiguity has one `Example:`; otherwise there are a `First example:` and a second."""
    parts = HEADING.split(report)[1:]
    return sum(
        len(TOKEN.findall(tokens))
        for tokens, text in zip(parts[::2], parts[1::2], strict=True)
        if "\n  Example:" in text
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lrstep", help="a binary built with --profile dist")
    parser.add_argument("directory", type=Path, help="where the grammars are")
    arguments = parser.parse_args()

    print("| Grammar | Cells | lrstep (CPU) | Bison (CPU) | Ratio (CPU) | Ambiguous | By Bison |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for name in GRAMMARS:
        grammar = str(arguments.directory / name)
        ours = run([arguments.lrstep, "check", "--explain", "--format", "json", grammar], {0, 1})
        theirs = run(["bison", "-fsyntax-only", "-Wcounterexamples", grammar], {0})
        examples = json.loads(ours.stdout)["examples"]
        row = [
            Path(name).parent,
            len(examples),
            ours,
            theirs,
            f"{theirs.wall / ours.wall:,.0f} ({theirs.cpu / ours.cpu:,.0f})",
            sum(example["ambiguous"] for example in examples),
            bison_ambiguities(theirs.stderr),
        ]
        print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main()
