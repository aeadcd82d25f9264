#!/usr/bin/env python3
"""Time each repair strategy on many errors under a deep stack, at one size and at ten times it.

The larger inputs have 100,000 errors under a stack 100,000 deep. A ratio near 10 is linear.
"""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

STRATEGIES = ["models", "ranked", "global", "panic", "yacc"]
SIZES = [10_000, 100_000]
NESTED = "V -> [ L ] | x | error\nL -> L , V | V"
LIST = "S -> ( L ) | [ L ]\nL -> x , L | x | error , L"
# The grammar; what opens the input; what deepens the stack; a piece with an error; the end.
CASES = {
    "nested brackets": (NESTED, "", "[ ", "x x , x , x , ", "x"),
    "unknown text": (NESTED, "", "[ ", "x , ? ? x , x , ", "x"),
    "a list that each error reduces": (LIST, "( ", "x , ", "x ] , x , x , ", "x )"),
    "a list that is closed and reopened": (LIST, "( ", "x , ", "x ) , x , x , ", "x )"),
}


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.DEVNULL, check=False)
    if done.returncode != 1:
        raise SystemExit(f"{' '.join(command)} ended with status {done.returncode}")
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lrstep", help="a binary built with --profile dist")
    binary = parser.parse_args().lrstep
    print("| Input |", " | ".join(STRATEGIES), "|")
    print("| --- " * (len(STRATEGIES) + 1) + "|")
    with tempfile.TemporaryDirectory() as folder:
        grammar = Path(folder, "grammar")
        for name, (rules, start, opening, piece, end) in CASES.items():
            grammar.write_text(rules, encoding="utf-8")
            inputs = [Path(folder, str(size)) for size in SIZES]
            for path, size in zip(inputs, SIZES, strict=True):
                closing = " ]" * size if opening == "[ " else ""
                text = start + opening * size + piece * size + end + closing
                path.write_text(text, encoding="utf-8")
            cells = []
            for strategy in STRATEGIES:
                command = [binary, "parse", str(grammar), "--format", "json", "--repair", strategy]
                small, large = (seconds([*command, str(path)]) for path in inputs)
                cells.append(f"{large:.2f} s (x{large / small:.1f})")
            print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
