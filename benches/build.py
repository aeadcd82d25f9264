#!/usr/bin/env python3
"""Time the README's first command from nothing, at each of some git revisions.

Each revision is unpacked into an empty folder, and its dependencies are downloaded before the clock
starts. With no terminal, the command lists the lessons and ends. Ratios are to the first revision.
"""

import argparse
import os
import shlex
import subprocess
import tempfile
import time
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent


def first_command(readme: Path) -> list[str]:
    """The first indented line of the README, without its comment."""
    lines = readme.read_text(encoding="utf-8").splitlines()
    return shlex.split(next(line for line in lines if line.startswith("    ")), comments=True)


def measure(revision: str, command: list[str] | None) -> tuple[list[str], float]:
    """The command that was run, and its time in seconds."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", revision], cwd=CHECKOUT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        subprocess.run(["cargo", "fetch", "--quiet", "--locked"], cwd=folder, check=True)
        command = command or first_command(Path(folder) / "README.md")
        environment = {**os.environ, "CARGO_TARGET_DIR": str(Path(folder) / "target")}
        start = time.perf_counter()
        subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)
        return command, time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revisions", nargs="+", help="for example 8f9bc84 HEAD")
    parser.add_argument(
        "--also", action="append", default=[], metavar="COMMAND", help="time this at the last one"
    )
    options = parser.parse_args()
    runs: list[tuple[str, list[str] | None]] = [(it, None) for it in options.revisions]
    runs += [(options.revisions[-1], shlex.split(it)) for it in options.also]

    print("| Revision | Command | Time | Times as fast |")
    print("| --- | --- | --- | --- |")
    times = []
    for revision, asked in runs:
        command, seconds = measure(revision, asked)
        times.append(seconds)
        row = f"| {revision} | `{shlex.join(command)}` | {seconds:.0f} s | {times[0] / seconds:.1f} |"
        print(row, flush=True)


if __name__ == "__main__":
    main()
