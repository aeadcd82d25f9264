#!/usr/bin/env python3
"""Compare `lrstep tokens` with the scanners that flex makes.

The lexers are seeded and random, with definitions, start conditions, anchors, trailing context and
`yyless`. On random inputs, both must give the same kinds of token.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

KINDS = ["T1", "T2", "T3", "T4", "T5"]
INPUTS = 20
ATOMS = ["a", "b", "c", "A", '"ab"', '" "', r"\n", r"\x61", ".", "[ab]", "[^a]", r"[^b\n]", "[[:upper:]]"]
ATOMS += ["{PAIR}", "[a-c]{-}[b]", "(?i:b)", "(?s:.)"]
# flex cuts in the wrong place unless one side of a trailing context has a fixed length.
CONTEXTS = ["", "", "", "", "", "$", "/a", "/[bc]", '/"ab"', r"/.\n"]
SCOPES = ["", "", "", "<IN>", "<EX>", "<*>", "<INITIAL,EX>"]
MOVES = ["", "", "", "BEGIN(IN);", "BEGIN EX;", "BEGIN(INITIAL);", "if (yyleng > 1) yyless(1);"]

PROLOGUE = f"""%{{
enum {{ OTHER = 1, {", ".join(KINDS)} }};
%}}
%option noyywrap
%s IN
%x EX
PAIR a|bc
"""
EPILOGUE = """<*>.|\\n return OTHER;
%%
int main(void) { for (int kind; (kind = yylex());) printf("%d ", kind - 1); }
"""
GRAMMAR = f"%token OTHER {' '.join(KINDS)}\n%%\ns: OTHER {' '.join(KINDS)};\n"


def pattern(chance: random.Random, depth: int) -> str:
    """One that never matches the empty text, on which flex's scanner would loop."""
    if depth == 0 or chance.random() < 0.3:
        return chance.choice(ATOMS)
    form = chance.choice(["{0}{1}", "({0}|{1})", "({0})+", "{0}({1})*", "({0})?{1}", "({0}){{1,3}}"])
    return form.format(pattern(chance, depth - 1), pattern(chance, depth - 1))


def rule(chance: random.Random, kind: str) -> str:
    head = chance.choice(SCOPES) + chance.choice(["", "", "", "^"]) + pattern(chance, 2)
    result = chance.choice([f"return {kind};"] * 4 + [""])
    return f"{head}{chance.choice(CONTEXTS)} {{ {chance.choice(MOVES)} {result} }}\n"


def lexer(chance: random.Random) -> str:
    options = chance.choice(["", "", "%option caseless\n"])
    return PROLOGUE + options + "%%\n" + "".join(rule(chance, kind) for kind in KINDS) + EPILOGUE


def output(*command: str | Path, text: str = "") -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("lrstep", type=Path)
    options.add_argument("--lexers", type=int, default=30)
    arguments = options.parse_args()
    chance, tokens = random.Random(1987), 0
    with tempfile.TemporaryDirectory() as folder:
        grammar, source, code, scanner = (Path(folder, it) for it in ("g.y", "g.l", "g.c", "g"))
        grammar.write_text(GRAMMAR)
        for _ in range(arguments.lexers):
            source.write_text(lexer(chance))
            output("flex", "-o", code, source)
            output("cc", "-w", "-o", scanner, code)
            for _ in range(INPUTS):
                text = "".join(chance.choices("aaabbbccAB \n", k=chance.randint(1, 30)))
                expected = [["OTHER", *KINDS][int(it)] for it in output(scanner, text=text).split()]
                report = output(arguments.lrstep, "tokens", grammar, "--format", "json", text=text)
                found = [token["kind"] for token in json.loads(report)["tokens"]]
                if found != expected:
                    sys.exit(f"{source.read_text()}\non {text!r}\nflex   {expected}\nlrstep {found}")
                tokens += len(found)
    print(f"{arguments.lexers} lexers agree with flex on {tokens} tokens")


if __name__ == "__main__":
    main()
