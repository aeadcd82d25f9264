#!/usr/bin/env python3
"""Compare lrstep's parses with those of the parsers that Bison makes.

The seeded random grammars have `error` rules, actions such as `yyerrok`, `YYERROR` and `YYACCEPT`, and any
`lr.type`, `lr.default-reduction` and `parse.lac`. On random inputs:

- Under `--repair yacc`, both must report syntax errors at the same tokens, make the same reductions, and
  agree on whether the parse ends with success.
- Under every other strategy, lrstep must accept just the inputs in which Bison's parser meets no error.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

LETTERS = "abcd"
NONTERMINALS = ["s", "t", "u"]
INPUTS = 25
STRATEGIES = ["models", "ranked", "global", "panic", "none"]
RECOVERY_CODES = [
    "",
    "yyerrok;",
    "yyclearin;",
    "yyerrok; yyclearin;",
    "if (0) yyerrok; /* ; yyclearin; */",
]
DECIDING_CODES = [
    "yyclearin;",
    "YYACCEPT;",
    "return 0;",
    "raised(); YYERROR;",
    "raised(); yyclearin; YYERROR;",
    "raised(); YYABORT;",
    "raised(); return 1;",
    'FAIL("no");',
    'refuse("no");',
    'if (next % 2) refuse("odd"); else report_error("even");',
]
SETTINGS = [
    ["", "", "%define lr.type ielr", "%define lr.type canonical-lr"],
    ["", ""] + [f"%define lr.default-reduction {it}" for it in ["most", "consistent", "accepting"]],
    ["", "", "%define parse.lac full"],
    ["", "%left 'a'\n%nonassoc 'b'"],
]

# A settled conflict can make Bison's parser loop, so it gives up after many reductions.
PROLOGUE = r"""%{
#include <stdio.h>
#include <stdlib.h>
static const char *text;
static int next, last;
static int yylex(void) { last = next; return text[next] ? text[next++] : 0; }
static void yyerror(const char *message) { printf("e%d ", last); }
static void raised(void) { printf("x0 "); }
static void report_error(const char *message) { raised(); }
static void refuse(const char *message) { report_error(message); }
#define FAIL(message) do { refuse(message); YYERROR; } while (0)
void reduced(int rule);
%}
%token 'a' 'b' 'c' 'd'
"""
EPILOGUE = "%%\nint main(int count, char **words) { text = words[1]; return yyparse(); }\n"
# This is in a file of its own, so that lrstep does not take its `exit` for a doubt in every action.
COUNTER = r"""#include <stdio.h>
#include <stdlib.h>
void reduced(int rule) { static int count; printf("r%d ", rule); if (++count > 500) exit(3); }
"""


@dataclass
class Result:
    """How a parse went."""

    errors: list[int]  # the tokens at which syntax errors are reported
    reductions: list[int]
    succeeds: bool  # whether `yyparse` returns 0
    is_valid: bool  # whether it does so with no error of any kind


def grammar(chance: random.Random) -> str:
    symbols = [f"'{letter}'" for letter in LETTERS] * 2 + NONTERMINALS * 2 + ["error"] * 2
    heads = [name for name in NONTERMINALS for _ in range(chance.randint(2, 3))]
    recovery_codes = chance.choice([[""], RECOVERY_CODES])
    deciding_share = chance.choice([0, 0.15, 0.3])
    rules = []
    number = 0

    def action(code: str) -> str:
        nonlocal number
        number += 1
        return f"{{ reduced({number}); {code} }}"

    for head in heads:
        body = chance.choices(symbols, k=chance.randint(0, 3))
        code = chance.choice(recovery_codes if "error" in body else recovery_codes[:2])
        if chance.random() < deciding_share:
            code = chance.choice(DECIDING_CODES)
        if body and chance.random() < deciding_share / 2:
            body.insert(chance.randrange(len(body)), action(chance.choice(DECIDING_CODES)))
        rules.append(f"{head}: {' '.join(body)} {action(code)}")
    settings = [chance.choice(choices) for choices in SETTINGS]
    return PROLOGUE + "\n".join([*settings, "%%", *rules]) + "\n" + EPILOGUE


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)


def bison_result(parser: Path, text: str) -> Result | None:
    """The result of the compiled parser, unless it loops."""
    try:
        done = subprocess.run(
            [parser, text], capture_output=True, text=True, check=False, timeout=2
        )
    except subprocess.TimeoutExpired:
        return None
    events = done.stdout.split()
    errors, rules, raised = ([int(it[1:]) for it in events if it[0] == kind] for kind in "erx")
    # lrstep never reports a token twice, as that is how `yyerrok` makes Bison loop.
    if done.returncode not in (0, 1) or len(set(errors)) < len(errors):
        return None
    succeeds = done.returncode == 0
    return Result(errors, rules, succeeds, succeeds and not errors and not raised)


def lrstep_result(lrstep: Path, source: Path, text: str) -> Result:
    done = run(lrstep, "trace", source, "-e", text, "--repair", "yacc", "--format", "json")
    trace = json.loads(done.stdout)
    errors = [it["index"] for it in trace["errors"] if "raised_by" not in it]
    rules = [it["rule"] for it in trace["steps"] if it["action"] == "reduce"]
    return Result(errors, rules, trace["steps"][-1]["action"] == "accept", trace["accepted"])


def compare(lrstep: Path, source: Path, text: str, expected: Result, strategy: str) -> None:
    """Exits with the case unless lrstep agrees, under Yacc's recovery and under `strategy`."""
    case = f"{source.read_text()}\non {text!r}\nBison  {expected}"
    found = lrstep_result(lrstep, source, text)
    if found != expected:
        sys.exit(f"{case}\nlrstep {found}")
    done = run(lrstep, "parse", source, "-e", text, "--repair", strategy, "--explain")
    if done.returncode != (0 if expected.is_valid else 1):
        sys.exit(f"{case}\nlrstep --repair {strategy}\n{done.stdout}{done.stderr}")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("lrstep", type=Path)
    options.add_argument("--grammars", type=int, default=30)
    options.add_argument("--seed", type=int, default=1975)
    arguments = options.parse_args()
    chance = random.Random(arguments.seed)
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        source, code, counter, parser = (
            Path(folder, it) for it in ("g.y", "g.c", "counter.o", "g")
        )
        subprocess.run(
            ["cc", "-xc", "-c", "-o", counter, "-"], input=COUNTER, text=True, check=True
        )
        while counts["grammars"] < arguments.grammars:
            source.write_text(grammar(chance))
            made = run("bison", "-o", code, source)
            # Useless rules are renumbered, which the numbers in the actions do not follow.
            if made.returncode != 0 or "useless in grammar" in made.stderr:
                continue
            subprocess.run(["cc", "-w", "-o", parser, code, counter], check=True)
            counts["grammars"] += 1
            for _ in range(INPUTS):
                text = "".join(chance.choices(LETTERS, k=chance.randint(0, chance.choice([3, 12]))))
                expected = bison_result(parser, text)
                if expected is None:
                    continue
                compare(arguments.lrstep, source, text, expected, chance.choice(STRATEGIES))
                counts["parses"] += 1
                counts["valid"] += expected.is_valid
                counts["recovered"] += expected.succeeds and not expected.is_valid
    print(
        f"lrstep agrees with Bison on {counts['parses']} parses, "
        f"of which {counts['valid']} are valid and {counts['recovered']} recover"
    )


if __name__ == "__main__":
    main()
