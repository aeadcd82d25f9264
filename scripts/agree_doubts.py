#!/usr/bin/env python3
"""Compare lrstep's verdicts with those of programs that are compiled from a grammar and a flex lexer.

The seeded random programs have start conditions that the parser sets, entry code and a wrapping `yylex`.
Half of them also call functions in a third file, which lrstep never sees. On random inputs:

- An input that the program accepts is never blamed.
- A verdict with no doubt is the program's.
- A program without the third file gives no doubt at all.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

TOKENS = ["A", "B", "C"]
NONTERMINALS = ["s", "t", "u"]
CANDIDATES = 400
INPUTS_PER_VERDICT = 6

LEXER_ACTIONS = [
    "return {0};",
    "return {0};",
    "return flag ? {0} : {1};",
    "{{ BEGIN(S); return {0}; }}",
    "{{ BEGIN(INITIAL); return {0}; }}",
    "{{ pending = 1; return {0}; }}",
    "{{ if (depth++ % 2) return {0}; }}",
]
HIDDEN_LEXER_ACTIONS = [
    "return hidden() ? {0} : {1};",
    "{{ if (hidden()) BEGIN(S); return {0}; }}",
    "{{ if (hidden()) return {0}; }}",
    "{{ flag = hidden(); return {0}; }}",
    "{{ if (hidden()) REJECT; return {0}; }}",
    "{{ int kind = {0}; if (option) kind = {1}; return kind; }}",
]
PARSER_ACTIONS = ["", "", "", "{ enter(); }", "{ leave(); }", "{ flag = !flag; }"]
HIDDEN_PARSER_ACTIONS = ["{ if (hidden()) enter(); }", "{ flag = hidden(); }", "{ if (hidden()) YYABORT; }"]
FUNCTIONS = {"enter": "void enter(void) { BEGIN(S); }\n", "leave": "void leave(void) { BEGIN(INITIAL); }\n"}
ENTRY_CODES = ["", "", "  if (pending) { pending = 0; return C; }\n"]
WRAPPERS = [
    "return raw();",
    "return raw();",
    "int t; while ((t = raw()) == B && last == B) ; return last = t;",
    "int t = saved >= 0 ? saved : raw(); saved = -1; if (t == A && (saved = raw()) == B) return C; return t;",
]

# The driver runs each line in a process of its own, so that each starts from the initial values.
THIRD_FILE = r"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
int yyparse(void);
void *yy_scan_string(const char *);
int option;
int hidden(void) { return rand() >> 8 & 1; }
void yyerror(const char *message) { (void) message; }
int main(void) {
    char line[99];
    for (int number = 0; fgets(line, sizeof line, stdin); number++) {
        int status;
        line[strlen(line) - 1] = 0;
        if (!fork()) {
            srand(number);
            option = hidden();
            yy_scan_string(line);
            _exit(yyparse());
        }
        wait(&status);
        printf("%d\n", status);
        fflush(stdout);
    }
}
"""


def random_grammar(draw: random.Random, has_hidden_code: bool) -> str:
    actions = PARSER_ACTIONS + (HIDDEN_PARSER_ACTIONS if has_hidden_code else [])
    rules = ["list: %empty | list s;"]
    for index, name in enumerate(NONTERMINALS):
        symbols = TOKENS * 2 + NONTERMINALS[index + 1 :]
        alternatives = []
        for _ in range(draw.randint(2, 3)):
            first, *rest = draw.choices(symbols, k=draw.randint(1, 3))
            alternatives.append(" ".join([first, draw.choice(actions), *rest, draw.choice(actions) if rest else ""]))
        rules.append(f"{name}: {' | '.join(alternatives)};")
    declarations = "int yylex(void), hidden(void); void yyerror(const char *), enter(void), leave(void);"
    return f"%code {{ {declarations} extern int flag; }}\n%token {' '.join(TOKENS)}\n%%\n" + "\n".join(rules) + "\n"


def random_lexer(draw: random.Random, has_hidden_code: bool, grammar: str) -> str:
    # A function that the grammar does not call would be there for a third file to call.
    functions = [code for name, code in FUNCTIONS.items() if has_hidden_code or f"{name}();" in grammar]
    actions = LEXER_ACTIONS + (HIDDEN_LEXER_ACTIONS if has_hidden_code else [])
    patterns = ["<S>a", "<S>b+", "a", "b", "c", "ab"]
    rules = [f"{pattern} {draw.choice(actions).format(*draw.sample(TOKENS, 2))}" for pattern in patterns]
    return (
        "%option noyywrap\n%s S\n%{\n"
        '#include "g.h"\n#define YY_DECL int raw(void)\n'
        "int hidden(void); extern int option;\nint flag, pending, depth, last, saved = -1;\n%}\n%%\n"
        + draw.choice(ENTRY_CODES)
        + "\n".join(rules)
        # No input has a `d`, but a variable that no action sets would be there for a third file to set.
        + "\n[a-c] return A;\nd flag = pending = 1;\n%%\n"
        + "".join(functions)
        + f"int yylex(void) {{ {draw.choice(WRAPPERS)} }}\n"
    )


def compiled_verdicts(folder: Path, inputs: list[str]) -> list[bool]:
    """Whether the compiled program accepts each input."""
    for command in ["bison -Wnone --header=g.h -o g.c g.y", "flex -w -o l.c g.l", "cc -w -o program g.c l.c third.o"]:
        subprocess.run(command.split(), cwd=folder, check=True)
    lines = "".join(f"{text}\n" for text in inputs)
    done = subprocess.run([folder / "program"], input=lines, capture_output=True, text=True, check=True)
    return [status == "0" for status in done.stdout.split()]


def judge(lrstep: Path, folder: Path, text: str, is_valid: bool, has_hidden_code: bool) -> str:
    """Names lrstep's verdict. The name of one that is wrong starts with `wrong`."""
    command = [str(lrstep), "parse", "g.y", "-e", text, "--repair", "none", "--format", "json"]
    report = json.loads(subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout)
    if report["doubts"] and not has_hidden_code:
        return "wrong: a doubt with all the code in sight"
    if report.get("membership") == "unknown":
        return "cannot tell"
    if is_valid and not report["accepted"]:
        return "wrong: blamed"
    if report["accepted"] and not is_valid:
        return "accepted on a doubt" if report["doubts"] else "wrong: accepted with no doubt"
    return "accepted" if is_valid else "rejected"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lrstep", type=Path)
    parser.add_argument("--programs", type=int, default=30)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "third.c").write_text(THIRD_FILE)
        subprocess.run(["cc", "-w", "-c", "third.c"], cwd=folder, check=True)
        for seed in range(args.seed, args.seed + args.programs):
            draw = random.Random(seed)
            has_hidden_code = seed % 2 == 1
            grammar = random_grammar(draw, has_hidden_code)
            lexer = random_lexer(draw, has_hidden_code, grammar)
            (folder / "g.y").write_text(grammar)
            (folder / "g.l").write_text(lexer)
            inputs = ["".join(draw.choices("abc", k=draw.randint(2, 9))) for _ in range(CANDIDATES)]
            verdicts = list(zip(inputs, compiled_verdicts(folder, inputs), strict=True))
            for is_valid in [True, False]:
                for text in [text for text, verdict in verdicts if verdict == is_valid][:INPUTS_PER_VERDICT]:
                    verdict = judge(args.lrstep.resolve(), folder, text, is_valid, has_hidden_code)
                    counts[verdict] += 1
                    if verdict.startswith("wrong"):
                        sys.exit(f"seed {seed}, input {text}: {verdict}\n\n{grammar}\n{lexer}")
    print(f"{counts.total()} verdicts of {args.programs} programs: {dict(sorted(counts.items()))}")


if __name__ == "__main__":
    main()
