#!/usr/bin/env python3
"""Compare `%glr-parser` with the parsers that Bison makes from glr.c.

On seeded random grammars with conflicts, precedence, `%dprec` and `%merge`, and on their sentences and near
misses, both must agree on the verdict, the token in error, whether the input is ambiguous, whether trees
are merged, and the tree that `%dprec` chooses.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

LETTERS = "abc"
NONTERMINALS = ["s", "t", "u"]
INPUTS = 30
MAX_LENGTH = 8
PRECEDENCES = ["", "", "%left 'a'\n%nonassoc 'b'\n", "%right 'c'\n%left 'b'\n%precedence 'a'\n"]
MARKS = [
    [""],
    ["%dprec 1", "%dprec 2", "%dprec 3", "%dprec 4", "%dprec 5"],
    ["%merge <one>"],
    ["", "%dprec 1", "%dprec 2", "%merge <one>", "%merge <two>", "%dprec 2 %merge <one>"],
]

# On a cycle or on hidden left recursion, glr.c fills its stack or never ends. The timer stops the latter.
PROLOGUE = r"""%glr-parser
%{
#include <stdio.h>
#include <unistd.h>
static const char *text;
static int next, last;
static int yylex(void) { last = next; return text[next] ? text[next++] : 0; }
static void yyerror(const char *message) { printf("\n%s\n%d", message, last); }
static int one(int left, int right) { printf("merge "); return 0; }
static int two(int left, int right) { printf("merge "); return 0; }
%}
%token 'a' 'b' 'c'
"""
EPILOGUE = "%%\nint main(int count, char **words) { ualarm(300000, 0); text = words[1]; return yyparse(); }\n"

Rule = tuple[str, list[str]]
# The verdict, with the token in error or the rules of the one tree.
Result = tuple[str, list[int]]


def random_rules(chance: random.Random) -> list[Rule]:
    symbols = list(LETTERS) + NONTERMINALS
    heads = [name for name in NONTERMINALS for _ in range(chance.randint(2, 3))]
    return [(head, chance.choices(symbols, k=chance.choice([0, 1, 1, 1, 2, 2, 2, 3, 3]))) for head in heads]


def written(rules: list[Rule], chance: random.Random) -> str:
    marks = chance.choice(MARKS)
    lines = []
    for number, (head, body) in enumerate(rules, 1):
        symbols = " ".join(f"'{it}'" if it in LETTERS else it for it in body)
        lines.append(f'{head}: {symbols} {chance.choice(marks)} {{ printf("{number} "); }}\n')
    return PROLOGUE + chance.choice(PRECEDENCES) + "%%\n" + "".join(lines) + EPILOGUE


def random_input(rules: list[Rule], chance: random.Random) -> str:
    """The start of a random leftmost derivation. One in four has a letter put in."""
    letters, pending = [], ["s"]
    for _ in range(40):
        if not pending:
            break
        symbol = pending.pop()
        if symbol in LETTERS:
            letters.append(symbol)
        else:
            pending += reversed(chance.choice([body for head, body in rules if head == symbol]))
    if chance.random() < 0.25:
        letters.insert(chance.randint(0, len(letters)), chance.choice(LETTERS))
    return "".join(letters[:MAX_LENGTH])


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)


def bison_result(parser: Path, text: str) -> Result | None:
    done = run(parser, text)
    if done.returncode == 0:
        words = done.stdout.split()
        return ("merged", []) if "merge" in words else ("accepted", [int(it) for it in words])
    if done.returncode != 1:
        return None
    _, message, token = done.stdout.split("\n")[:3]
    return ("ambiguous", []) if message == "syntax is ambiguous" else ("rejected", [int(token)])


def lrstep_results(lrstep: Path, source: Path, text: str) -> tuple[str, list[Result]]:
    """The kind of case, and each result that lrstep allows Bison's parser. On a cycle it claims none."""
    report = json.loads(run(lrstep, "parse", source, "-e", text, "--repair", "none", "--format", "json").stdout)
    if not report["accepted"]:
        # glr.c stops at an ambiguity as soon as it has one stack, so it may never come to the error.
        return "rejected", [("rejected", [report["errors"][0]["index"]]), ("ambiguous", [])]
    fate = report.get("ambiguity", {}).get("bison")
    if fate == "unknown":
        return "cyclic", []
    if fate == "stops":
        return "ambiguous", [("ambiguous", [])]
    result: Result = ("merged", []) if report["ambiguous"] else ("accepted", report["reductions"])
    if fate == "may_stop":
        return "left open", [result, ("ambiguous", [])]
    return "chosen by %dprec" if fate and not report["ambiguous"] else result[0], [result]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("lrstep", type=Path)
    options.add_argument("--grammars", type=int, default=40)
    options.add_argument("--seed", type=int, default=1985)
    arguments = options.parse_args()
    chance, grammars = random.Random(arguments.seed), 0
    kinds: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        source, code, parser = (Path(folder, name) for name in ("g.y", "g.c", "g"))
        while grammars < arguments.grammars:
            rules = random_rules(chance)
            source.write_text(written(rules, chance))
            made = run("bison", "-o", code, source)
            # Useless rules are renumbered, which the numbers in the actions do not follow.
            if made.returncode != 0 or "useless in grammar" in made.stderr or "conflict" not in made.stderr:
                continue
            subprocess.run(["cc", "-w", "-o", parser, code], check=True)
            grammars += 1
            for text in sorted({random_input(rules, chance) for _ in range(INPUTS)}):
                expected = bison_result(parser, text)
                if expected is None:
                    break
                kind, allowed = lrstep_results(arguments.lrstep, source, text)
                if allowed and expected not in allowed:
                    sys.exit(f"{source.read_text()}\non {text!r}\nBison  {expected}\nlrstep {allowed}")
                kinds[kind] += 1
    counts = ", ".join(f"{count} {kind}" for kind, count in kinds.most_common())
    print(f"GLR agrees with Bison on {kinds.total()} parses: {counts}")


if __name__ == "__main__":
    main()
