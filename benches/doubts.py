#!/usr/bin/env python3
"""Times `lrstep parse` on input without doubts, with a lexer that has doubtful rules and with one that has none.

Usage: benches/doubts.py LRSTEP [--megabytes N] [--runs N]

The two lexers differ only in rules that the input never matches. The exit status is 1 if those cost 10% or more.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from parse import GRAMMAR, SCANNER, compare, write_input

DOUBTFUL_RULES = """
@[a-z]+    return is_number(yytext) ? NUMBER : STRING;
#[a-z]+    return find(yytext);
"%include" yypush_buffer_state(open_next());
"""


def main() -> int:
    parser = argparse.ArgumentParser(description="Times what doubts cost on input that has none.")
    parser.add_argument("lrstep", type=Path)
    parser.add_argument("--megabytes", type=int, default=20)
    parser.add_argument("--runs", type=int, default=15)
    arguments = parser.parse_args()
    worst = 0.0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "doubtful.l").write_text(SCANNER.read_text().replace("\n%%\n", "\n%%" + DOUBTFUL_RULES, 1))
        write_input(folder / "input.json", arguments.megabytes * 1_000_000, json.dumps)
        # The plain report takes the accept-only loop, and JSON takes the machine.
        for flags in [[], ["--format", "json"]]:
            command = [str(arguments.lrstep.resolve()), "parse", str(GRAMMAR), *flags, "--lexer"]
            programs = {"lrstep": [*command, str(SCANNER)], "with doubtful rules": [*command, str(folder / "doubtful.l")]}
            print(" ".join(["parse", *flags]) + f", {arguments.megabytes} MB, median of {arguments.runs} runs")
            times = compare(programs, folder / "input.json", arguments.runs)
            worst = max(worst, times["with doubtful rules"] / times["lrstep"])
    return int(worst >= 1.1)


if __name__ == "__main__":
    sys.exit(main())
