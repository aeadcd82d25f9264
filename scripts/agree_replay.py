#!/usr/bin/env python3
"""Replay the traces of the parsers that Bison makes, and compare with what those parsers did.

The seeded random grammars have conflicts, `error` rules, and actions that run `YYERROR`, `YYABORT`,
`YYACCEPT`, `yyerrok` or `yyclearin` only now and then. Each program writes its trace among other output,
and writes what it really did to another stream. Every replay must agree with the grammar, and must have
the program's tokens, reductions, errors and verdict. So must a log of many parses, and a log cut anywhere.
"""

import argparse
import json
import random
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SKELETONS = ["yacc.c", "glr.c", "yacc.c", "glr.c", "lalr1.cc"]
NONTERMINALS = ["s", "t", "u"]
# The terminal of each character of an input. The lexer has no token for `?`.
TERMINALS = {"a": "a", "(": "(", "n": "NUM", "q": "QUOTE", "?": "$unknown"}
WRITTEN = {"'a'": "a", "'('": "(", "NUM": "n", "QUOTE": "q"}
MACROS = ['{ mark("e"); YYERROR; }', "YYABORT;", "YYACCEPT;", "yyerrok;", "yyclearin;"]
INPUTS = 12
# A settled conflict can make a parser loop. The limit then ends it, and cuts its log off.
MAX_LOG_BYTES = 40_000

PROLOGUE = r"""
%define parse.trace
%token 'a' '(' NUM "a number (or so)" QUOTE "\"q\\"
%printer { PRINT_VALUE; } NUM
%code top {
#include <stdio.h>
static const char *text;
static int next;
static unsigned seed = 1;
static int sometimes(void) { seed = seed * 1103515245 + 12345; return (seed >> 16) % 4 == 0; }
static void noise(void) { if (sometimes()) fputs(sometimes() ? "Shifting gears\n" : "x = 1", stderr); }
static void mark(const char *event) { printf("%s ", event); fflush(stdout); noise(); }
static void report(const char *message) { mark("e"); fprintf(stderr, "%s\n", message); }
}
%code {
static int scan(void) {
  int c = text[next];
  noise();
  if (c) printf("t%c ", text[next++]);
  return c == 'n' ? TOKEN(NUM) : c == 'q' ? TOKEN(QUOTE) : c;
}
LEXER
}
"""
IN_C = """%code top {
#define PRINT_VALUE fprintf(yyoutput, "%d", 7)
#define TOKEN(name) name
#define LEXER static int yylex(void) { return scan(); } static void yyerror(const char *m) { report(m); }
#define PARSE() (yydebug = 1, yyparse())
}
"""
IN_CPP = """%code top {
#define PRINT_VALUE yyoutput << 7
#define TOKEN(name) yy::parser::token::name
#define LEXER static int yylex(...) { return scan(); } \\
  void yy::parser::error(PLACE const std::string &m) { report(m.c_str()); }
#define PARSE() [] { yy::parser parser; parser.set_debug_level(1); return parser.parse(); }()
}
"""
EPILOGUE = "%%\nint main(int count, char **words) { text = words[1]; return PARSE(); }\n"


Rules = list[tuple[str, list[str]]]


@dataclass
class Run:
    """What a compiled parser did with one input."""

    text: str
    log: bytes
    events: list[str]
    status: int

    def marked(self, kind: str) -> list[str]:
        return [event[1:] for event in self.events if event[0] == kind]


def options_for(skeleton: str, chance: random.Random, is_recent: bool) -> str:
    has_locations = chance.random() < 0.3
    styles = ["simple", "verbose", "detailed"] if is_recent else ["simple", "verbose"]
    lines = [f'%skeleton "{skeleton}"', f"%define parse.error {chance.choice(styles)}"]
    lines.append(chance.choice(["", "%left 'a'\n%nonassoc '('"]))
    lines.append(chance.choice(["", "", "%define lr.type ielr", "%define lr.type canonical-lr"]))
    if skeleton == "glr.c":
        lines.append("%glr-parser")
    elif chance.random() < 0.3 and (is_recent or skeleton == "yacc.c"):
        lines.append("%define parse.lac full")
    if has_locations:
        lines.append("%locations")
    place = "const location_type &," if has_locations else ""
    lines.append(f"%code top {{\n#define PLACE {place}\n}}")
    return "\n".join([*lines, IN_CPP if skeleton == "lalr1.cc" else IN_C])


def random_rules(chance: random.Random) -> Rules:
    symbols = [*WRITTEN, *NONTERMINALS, "error"]
    heads = [name for name in NONTERMINALS for _ in range(chance.randint(2, 4))]
    return [(head, chance.choices(symbols, k=chance.randint(0, 3))) for head in heads]


def random_input(rules: Rules, chance: random.Random) -> str:
    """The start of a sentence, with some characters for each `error`, and often one slip."""
    text, pending = "", ["s"]
    for _ in range(40):
        symbol = pending.pop() if pending else ""
        if symbol in NONTERMINALS:
            pending += chance.choice([body for head, body in rules if head == symbol])[::-1]
        elif symbol == "error":
            text += "".join(chance.choices(list(TERMINALS), k=chance.randint(0, 2)))
        else:
            text += WRITTEN.get(symbol, "")
    at = chance.randint(0, len(text))
    slip = chance.choice(list(TERMINALS)) if chance.random() < 0.3 else ""
    return (text[:at] + slip + text[at:])[:12]


def grammar(skeleton: str, bodies: Rules, chance: random.Random, is_recent: bool) -> str:
    rules = []
    for rule, (head, symbols) in enumerate(bodies, 1):
        body = " ".join(symbols)
        code = f"if (sometimes()) {chance.choice(MACROS)}" if chance.random() < 0.3 else ""
        preference = f"%dprec {chance.randint(1, 20)}" if skeleton == "glr.c" else ""
        rules.append(f'{head}: {body} {preference} {{ mark("r{rule}"); {code} }}')
    return options_for(skeleton, chance, is_recent) + PROLOGUE + "%%\n" + "\n".join(rules) + "\n" + EPILOGUE


def limit_log() -> None:
    resource.setrlimit(resource.RLIMIT_FSIZE, (MAX_LOG_BYTES, MAX_LOG_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


class Comparison:
    """The files of one grammar, and the counts of what has been compared."""

    def __init__(self, lrstep: Path, bison: str, folder: Path) -> None:
        self.lrstep, self.bison = lrstep, bison
        self.source, self.program, self.log = (folder / name for name in ("g.y", "g", "log"))
        self.counts: Counter[str] = Counter()

    def build(self, skeleton: str, text: str) -> bool:
        self.source.write_text(text)
        compiler, suffix = ("c++", ".cc") if skeleton == "lalr1.cc" else ("cc", ".c")
        code = self.source.with_suffix(suffix)
        command = [self.bison, "-o", str(code), str(self.source)]
        made = subprocess.run(command, capture_output=True, text=True, check=False)
        # Useless rules are renumbered, which the numbers in the actions do not follow.
        if made.returncode != 0 or "useless in grammar" in made.stderr:
            return False
        subprocess.run([compiler, "-w", "-o", self.program, code], check=True)
        return True

    def run(self, text: str) -> Run:
        with self.log.open("wb") as log:
            done = subprocess.run(
                [self.program, text], stdout=subprocess.PIPE, stderr=log, preexec_fn=limit_log, check=False
            )
        return Run(text, self.log.read_bytes(), done.stdout.decode().split(), done.returncode)

    def replay(self, command: str, log: bytes) -> Any:
        words = [str(self.lrstep), command, str(self.source), "--replay", "-", "--format", "json"]
        done = subprocess.run(words, input=log, capture_output=True, check=False)
        self.require(done.returncode in (0, 1), log, done.stderr.decode())
        report = json.loads(done.stdout)
        self.require(report["replay"]["agrees"], log, str(report["replay"]))
        return report

    def require(self, holds: bool, log: bytes, fault: str) -> None:
        if not holds:
            sys.exit(f"{self.source.read_text()}\n{log.decode()[:8000]}\n{fault}")

    def compare(self, run: Run) -> None:
        report = self.replay("parse", run.log)
        ending = report["replay"]["ending"]
        self.counts[ending] += 1
        if run.status not in (0, 1):
            self.require(not report["accepted"], run.log, "a parse that never ends is accepted")
            return
        tokens = [it["kind"] for it in self.replay("tokens", run.log)["tokens"]]
        found = {"tokens": tokens, "accepted": report["accepted"]}
        real = {
            "tokens": [TERMINALS[it] for it in run.marked("t")],
            "accepted": run.status == 0 and not run.marked("e"),
        }
        # A GLR parser may return without a trace of it, and may never run its deferred actions.
        is_glr = "glr.c" in self.source.read_text()
        if is_glr and ending == "cut-off":
            real["accepted"] = False
        elif ending != "ambiguous":
            found["errors"] = len(report["errors"]) - (ending == "action-aborted")
            real["errors"] = len(run.marked("e"))
        is_split = b"Splitting" in run.log
        if not is_split or (ending == "finished" and not report["errors"] and b"stack -1" in run.log):
            found["reductions"] = report["reductions"]
            real["reductions"] = [int(it) for it in run.marked("r")]
        self.counts["with several stacks"] += is_split
        self.require(found == real, run.log, f"on {run.text!r}\nBison  {real}\nlrstep {found}")

    def compare_cut(self, run: Run, length: int) -> None:
        """A cut log has no more errors than the whole, and is accepted only if the whole is."""
        whole, cut = (self.replay("parse", log) for log in (run.log, run.log[:length]))
        holds = len(cut["errors"]) <= len(whole["errors"]) and cut["accepted"] <= whole["accepted"]
        self.require(holds, run.log[:length], f"cut off, the log gives {cut}")

    def compare_joined(self, runs: list[Run]) -> None:
        log = b"\n".join(run.log for run in runs if run.status in (0, 1)).replace(b"\n", b"\r\n")
        if parses := log.count(b"Starting parse"):
            found = self.replay("parse", log)["replay"]["parses"]
            self.require(found == parses, log, f"{found} parses are found of {parses}")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("lrstep", type=Path)
    options.add_argument("--grammars", type=int, default=20)
    options.add_argument("--seed", type=int, default=1985)
    options.add_argument("--bison", default="bison", help="another version of Bison, from 3.0 on")
    arguments = options.parse_args()
    chance = random.Random(arguments.seed)
    version = subprocess.run([arguments.bison, "--version"], capture_output=True, text=True, check=True)
    is_recent = version.stdout.splitlines()[0].split()[-1] >= "3.6"
    with tempfile.TemporaryDirectory() as folder:
        comparison = Comparison(arguments.lrstep, arguments.bison, Path(folder))
        for index in range(arguments.grammars):
            skeleton = SKELETONS[index % len(SKELETONS)]
            rules = random_rules(chance)
            while not comparison.build(skeleton, grammar(skeleton, rules, chance, is_recent)):
                rules = random_rules(chance)
            runs = [comparison.run(random_input(rules, chance)) for _ in range(INPUTS)]
            for run in runs:
                comparison.compare(run)
            for run in runs[:4]:
                comparison.compare_cut(run, chance.randint(len("Starting parse"), len(run.log)))
            comparison.compare_joined(runs)
    counts = ", ".join(f"{count} {name}" for name, count in comparison.counts.most_common())
    print(f"Replays agree with Bison on {arguments.grammars * INPUTS} parses: {counts}")


if __name__ == "__main__":
    main()
