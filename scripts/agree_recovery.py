#!/usr/bin/env python3
"""Compare `--repair yacc` with the parsers that Bison makes.

On seeded random grammars with `error` rules, `yyerrok` and `yyclearin`, and on random inputs, both must
report errors at the same tokens, make the same reductions, and agree on whether the parse reaches its end.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

LETTERS = "abcd"
NONTERMINALS = ["s", "t", "u"]
INPUTS = 25
CODES = ["", "yyerrok;", "yyclearin;", "yyerrok; yyclearin;", "if (0) yyerrok; /* ; yyclearin; */"]

# A settled conflict can make Bison's parser loop, so it gives up after many reductions.
PROLOGUE = r"""%{
#include <stdio.h>
#include <stdlib.h>
static const char *text;
static int next, last, reductions;
static int yylex(void) { last = next; return text[next] ? text[next++] : 0; }
static void yyerror(const char *message) { printf("e%d ", last); }
static void reduced(int rule) { printf("r%d ", rule); if (++reductions > 500) exit(3); }
%}
%token 'a' 'b' 'c' 'd'
"""
EPILOGUE = "%%\nint main(int count, char **words) { text = words[1]; return yyparse(); }\n"

# The tokens in error, the rules reduced, and whether the parse got to its end.
Result = tuple[list[int], list[int], bool]


def grammar(chance: random.Random) -> str:
    symbols = [f"'{letter}'" for letter in LETTERS] * 2 + NONTERMINALS * 2 + ["error"] * 2
    precedence = chance.choice(["", "%left 'a'\n%nonassoc 'b'\n"])
    heads = [name for name in NONTERMINALS for _ in range(chance.randint(2, 3))]
    codes = chance.choice([[""], CODES])
    rules = []
    for rule, head in enumerate(heads, 1):
        body = " ".join(chance.choices(symbols, k=chance.randint(0, 3)))
        code = chance.choice(codes if "error" in body else codes[:2])
        rules.append(f"{head}: {body} {{ reduced({rule}); {code} }}")
    return PROLOGUE + precedence + "%%\n" + "\n".join(rules) + "\n" + EPILOGUE


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)


def bison_result(parser: Path, text: str) -> Result | None:
    done = run(parser, text)
    events = done.stdout.split()
    errors, rules = ([int(it[1:]) for it in events if it[0] == kind] for kind in "er")
    return (errors, rules, done.returncode == 0) if done.returncode in (0, 1) else None


def lrstep_result(lrstep: Path, source: Path, text: str) -> Result:
    done = run(lrstep, "parse", source, "-e", text, "--repair", "yacc", "--format", "json")
    report = json.loads(done.stdout)
    errors = report["errors"]
    return [it["index"] for it in errors], report["reductions"], all(it["repair"] for it in errors)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("lrstep", type=Path)
    options.add_argument("--grammars", type=int, default=30)
    arguments = options.parse_args()
    chance, grammars, passed, recovered = random.Random(1975), 0, 0, 0
    with tempfile.TemporaryDirectory() as folder:
        source, code, parser = (Path(folder, name) for name in ("g.y", "g.c", "g"))
        while grammars < arguments.grammars:
            source.write_text(grammar(chance))
            made = run("bison", "-o", code, source)
            # Useless rules are renumbered, which the numbers in the actions do not follow.
            if made.returncode != 0 or "useless in grammar" in made.stderr:
                continue
            subprocess.run(["cc", "-w", "-o", parser, code], check=True)
            grammars += 1
            for _ in range(INPUTS):
                text = "".join(chance.choices(LETTERS, k=chance.randint(0, 12)))
                expected = bison_result(parser, text)
                # lrstep never reports a token twice, as that is how `yyerrok` makes Bison loop.
                if expected is None or len(set(expected[0])) < len(expected[0]):
                    continue
                found = lrstep_result(arguments.lrstep, source, text)
                if found != expected:
                    sys.exit(f"{source.read_text()}\non {text!r}\nBison  {expected}\nlrstep {found}")
                passed += 1
                recovered += bool(expected[0]) and expected[2]
    print(f"Yacc recovery agrees with Bison on {passed} parses, of which {recovered} recover")


if __name__ == "__main__":
    main()
