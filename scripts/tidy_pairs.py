#!/usr/bin/env python3
"""Remove the white space that seeded errors leave behind: tidy_pairs.py < PAIRS > TIDY

A token that a script deletes leaves two spaces or a blank line, and gives its place away. One that a
person forgets leaves nothing. Ranked repair is fitted and scored on both kinds.
"""

import json
import sys


def tidy(broken: str, fixed: str) -> str:
    ours, theirs = broken.split("\n"), fixed.split("\n")
    if len(ours) != len(theirs):
        return broken
    lines = []
    for line, meant in zip(ours, theirs, strict=True):
        if line == meant:
            lines.append(line)
        elif line.strip():
            indent = meant[: len(meant) - len(meant.lstrip())]
            lines.append(indent + " ".join(line.split()))
    return "\n".join(lines)


def main() -> None:
    for line in sys.stdin:
        pair = json.loads(line)
        print(json.dumps({**pair, "broken": tidy(pair["broken"], pair["fixed"])}))


if __name__ == "__main__":
    main()
