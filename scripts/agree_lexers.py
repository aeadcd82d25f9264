#!/usr/bin/env python3
"""Compare `lrstep tokens` with the scanners that flex makes.

The lexers are seeded and random, in families that each stress one thing:

    patterns   definitions, start conditions, anchors, trailing context and `yyless`
    syntax     options, directives, scopes, and definitions that get no brackets
    bytes      CR, a byte-order mark, and lexers and inputs in UTF-8 and Latin-1
    actions    the default rule, `REJECT`, `yymore`, `unput`, `input`, entry code, `<<EOF>>` and C

On random inputs, both must give the same kinds of token, unless lrstep reports a doubt. Where lrstep warns of how the input was
saved, its tokens must be those that the scanner gives for the input saved in another way.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

KINDS = ["T1", "T2", "T3", "T4", "T5"]
NAMES = ["OTHER", *KINDS]
UNKNOWN = "?"
FIRST_NUMBER = 300
INPUTS = 20
ATOMS = [
    "a",
    "b",
    "c",
    "A",
    '"ab"',
    '" "',
    r"\n",
    r"\x61",
    ".",
    "[ab]",
    "[^a]",
    r"[^b\n]",
    "[[:upper:]]",
]
ATOMS += ["{PAIR}", "[a-c]{-}[b]", "(?i:b)", "(?s:.)"]
# flex cuts in the wrong place unless one side of a trailing context has a fixed length.
CONTEXTS = ["", "", "", "", "", "$", "/a", "/[bc]", '/"ab"', r"/.\n"]
SCOPES = ["", "", "", "<IN>", "<EX>", "<*>", "<INITIAL,EX>"]
MOVES = ["", "", "", "BEGIN(IN);", "BEGIN EX;", "BEGIN(INITIAL);", "if (yyleng > 1) yyless(1);"]

NUMBERED = [(name, FIRST_NUMBER + index) for index, name in enumerate(NAMES)]
GRAMMAR = (
    f"%token {' '.join(f'{name} {n}' for name, n in NUMBERED)}\n%%\ns: | s {' | s '.join(NAMES)};\n"
)
HEADER = f"enum {{ {', '.join(f'{name} = {n}' for name, n in NUMBERED)} }};\n"
PROLOGUE = '%{\n#include "tokens.h"\n%}\n%option noyywrap\n%s IN\n%x EX\nPAIR a|bc\n'
CATCH_ALL = "<*>.|\\n return OTHER;\n"
MAIN = """#include <stdio.h>
#include <unistd.h>
int yylex(void);
int main(void) {
    alarm(1);
    for (int kind; (kind = yylex()) > 0;) fprintf(stderr, "%d ", kind);
}
"""


@dataclass
class Lexer:
    """A flex file, and the pieces of which its inputs are made."""

    definitions: str
    rules: str
    pieces: list[str]
    encoding: str = "utf-8"
    varies_saving: bool = False

    def text(self) -> str:
        return f"{PROLOGUE}{self.definitions}%%\n{self.rules}"


def pattern(chance: random.Random, atoms: list[str], depth: int = 2) -> str:
    """One that never matches the empty text, on which flex's scanner would loop."""
    if depth == 0 or chance.random() < 0.3:
        return chance.choice(atoms)
    form = chance.choice(
        ["{0}{1}", "({0}|{1})", "({0})+", "{0}({1})*", "({0})?{1}", "({0}){{1,3}}"]
    )
    return form.format(pattern(chance, atoms, depth - 1), pattern(chance, atoms, depth - 1))


def rule(chance: random.Random, atoms: list[str], kind: str, moves: list[str]) -> str:
    head = chance.choice(SCOPES) + chance.choice(["", "", "", "^"]) + pattern(chance, atoms)
    result = chance.choice([f"return {kind};"] * 4 + [""])
    return f"{head}{chance.choice(CONTEXTS)} {{ {chance.choice(moves)} {result} }}\n"


def patterns_lexer(chance: random.Random) -> Lexer:
    rules = "".join(rule(chance, ATOMS, kind, MOVES) for kind in KINDS)
    return Lexer(
        chance.choice(["", "", "%option caseless\n"]), rules + CATCH_ALL, list("aaabbbccAB \n")
    )


def syntax_lexer(chance: random.Random) -> Lexer:
    directives = [
        "%OPTION Case-Insensitive",
        "%option nocaseful",
        "%option nonocaseless",
        "%option caseful",
    ]
    directives += [
        "%option lex-compat",
        "%Option Lex-Compat",
        "%option posix-compat",
        "%option 8bit",
    ]
    directives += [
        '%option extra-type = "struct caseless *"',
        "%e1000",
        "%C",
        "%r",
        "%p 20",
        "%Array",
    ]
    directives += ["%Start MORE", "# line 1", "/* a\n%% */", "%TOP{\n/* { } */\n}", "%{\n// %}\n%}"]
    definitions = [
        *chance.sample(directives, 3),
        "INNER c|A",
        r"CASH b|\$",
        "LAST a|b$",
        "FIRST ^a|c",
    ]
    definitions += ["SET [a-c]", "OUTER b{INNER}", "SHUT {LAST}"]
    atoms = [
        "a",
        "b",
        "c",
        "{PAIR}",
        "{CASH}c",
        "{SET}",
        "{OUTER}",
        "a{PAIR}+",
        "ab{2}",
        "b{SHUT}c",
        "$a",
    ]
    atoms += ["[^a]{+}[b]", "[^a]{-}[^b]", "[[:^lower:]b]", "[]-b]", "[Z-a]"]
    forms = ["{0}", "{0}", "{0}", "{{FIRST}}{0}", "c{{LAST}}", "{0}/a{{INNER}}"]
    layouts = [
        "{0} {1}",
        "{0} %{{ {1} %}}",
        "<IN,\n INITIAL>{0} {1}",
        "<*>{{\n  {0} {1}\n}}",
        "{{\n{0} {1}\n}}",
    ]
    layouts += ["{0} | /* {{ */\ncc {1}", "{0} {1}\n  /* b ;\n  */", "{0} {1}\n%{{\n%}}"]
    rules = []
    for kind in KINDS:
        form = chance.choice(forms)
        # A head of one length keeps flex's trailing context exact.
        head = "b" if "/" in form else pattern(chance, atoms, 1)
        rules.append(chance.choice(layouts).format(form.format(head), f"return {kind};") + "\n")
    return Lexer("\n".join(definitions) + "\n", "".join(rules) + CATCH_ALL, list("aaabbbccAB$^\n"))


def bytes_lexer(chance: random.Random) -> Lexer:
    atoms = ["a", "a", r"\n", ".", "[^a]", r"[^\n]", "[[:^alpha:]]", "[[:space:]]"]
    atoms += chance.sample([r"\r", r"\r\n", r"[ \r]", r"[^\r]", r"\xEF\xBB\xBF"], 1)
    atoms += chance.sample(
        ["é", '"é"', "é+", "[aé]", "[à-ü]", "[^é]", r"[\300-\377]", r"[\x80-\xBF]"], 3
    )
    moves = ["", "", "", "if (yyleng > 1) yyless(1);", "if (yyleng == 2) return T1;"]
    moves += ["if ((unsigned char) yytext[0] == 0xE9) return T2;"]
    rules = "".join(rule(chance, atoms, kind, moves) for kind in KINDS)
    return Lexer(
        "",
        rules + CATCH_ALL,
        list("aaaééàÿ \n\n"),
        chance.choice(["utf-8"] * 3 + ["latin-1"]),
        True,
    )


# In each statement, K stands for a kind of token, and N for its number.
STATEMENTS = [
    "REJECT;",
    "if (yyleng > 1) REJECT;",
    "if (n++ % 2) REJECT;",
    "yymore();",
    "if (yyleng > 1) yyless(yyleng - 1);",
    "if (yyleng > 1) unput(yytext[yyleng - 1]);",
    "if (yyleng > 2) { int x = yytext[yyleng - 1], y = yytext[yyleng - 2]; unput(x); unput(y); }",
    "if (yyleng > 1) unput('c');",
    "{ int c; while ((c = input()) > 0 && c != 'c') n++; }",
    "{ int c; do c = input(); while (c == 'a'); if (c > 0) unput(c); }",
    "for (;;) { int c = input(); if (c <= 0 || c == '\\n') break; if (c == 'b') return K; }",
    "if (yyleng == 1) YY_BREAK",
    "if (yyleng == 2) break;",
    "if (flag) continue;",
    'if (!strcmp(yytext, "a")) return K; else if (strcmp(yytext, "ab") == 0) return N;',
    'if (strncmp(yytext, "ab", 2) > 0) return K;',
    "if (strchr(yytext, 'b') && strlen(yytext) < 3) return K;",
    "if (yyleng == 2) return N;",
    "if (n & 1) return T1 + n % 3;",
    "flag ^= 1;",
    "flag = !flag; n += yyleng;",
    "n *= 3; n |= 1; n %= 7;",
    "n <<= 1; n &= 15; n -= flag;",
    "if (flag) return K;",
    "if (n > 2) { n = 0; return K; }",
    "switch (*yytext) { case 'a': n++; case 'b': if (n) break; default: return K; }",
    "{ static int seen; if (seen++ == 1) return K; }",
    "n = bump(n);",
    "ECHO;",
    "BEGIN(IN);",
    "BEGIN EX;",
    "BEGIN(YY_START == INITIAL ? EX : INITIAL);",
    "yy_push_state(IN); depth++;",
    "if (depth) { depth--; yy_pop_state(); }",
    "yy_set_bol(flag);",
    "if (YY_AT_BOL()) return K;",
    "if (yyleng > 2) yyterminate();",
]
MACROS = [
    "#define YY_USER_INIT BEGIN(IN);",
    "#define YY_USER_INIT n = 2; flag = 1",
    "#define YY_USER_ACTION n += yyleng;",
    "#define YY_USER_ACTION if (n++ == 3) return T5;",
    "#define YY_BREAK flag = !flag; break;",
]
ENTRIES = [
    "BEGIN(INITIAL);",
    "n = 0;",
    "flag ^= 1;",
    "if (flag) { flag = 0; return K; }",
    "if (n > 1) BEGIN(EX);",
]
END_RULES = [
    "<<EOF>> { if (!ended++) return K; yyterminate(); }",
    "<EX><<EOF>> { BEGIN(INITIAL); return K; }",
    "<IN><<EOF>> { if (ended++ > 1) return 0; BEGIN(INITIAL); return K; }",
]


def actions_lexer(chance: random.Random) -> Lexer:
    def some(choices: list[str], most: int) -> list[str]:
        index = chance.randrange(len(NAMES))
        chosen = chance.sample(choices, chance.randint(0, most))
        return [
            re.sub(r"\bN\b", str(FIRST_NUMBER + index), re.sub(r"\bK\b", NAMES[index], it))
            for it in chosen
        ]

    def statements() -> str:
        # `REJECT` goes first, since `input` and `unput` overwrite the text that it would go back to.
        return " ".join(sorted(some(STATEMENTS, 2), key=lambda it: "REJECT" not in it))

    code = ["int n, flag, depth, ended;", "int bump(int x) { return x + 2; }", *some(MACROS, 1)]
    options = ["%option stack", *some(["%option nodefault"], 1)]
    rules = [f"  {entry}\n" for entry in some(ENTRIES, 1)]
    rules += [rule(chance, ATOMS, kind, [statements()]) for kind in KINDS]
    rules += [f"{end}\n" for end in some(END_RULES, 3)]
    rules.append(chance.choice([CATCH_ALL, "c return OTHER;\n"]))
    return Lexer(
        "\n".join(["%{", *code, "%}", *options, ""]), "".join(rules), list("aaabbbccAB \n")
    )


FAMILIES: dict[str, Callable[[random.Random], Lexer]] = {
    "patterns": patterns_lexer,
    "syntax": syntax_lexer,
    "bytes": bytes_lexer,
    "actions": actions_lexer,
}


def savings(text: str) -> Iterator[bytes]:
    """The ways to save `text`."""
    for line_end in ["\n", "\r\n", "\r"]:
        for encoding in ["utf-8", "utf-8-sig", "latin-1"]:
            yield text.replace("\n", line_end).encode(encoding)


def run(*command: str | Path, stdin: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(command, input=stdin, capture_output=True, check=False, timeout=60)


def compiled_tokens(folder: Path, saved: bytes) -> list[str] | None:
    """The scanner's tokens, with `UNKNOWN` where it jams, or None if it loops or fails otherwise."""
    done = run(folder / "g", stdin=saved)
    numbers, jammed, _ = done.stderr.partition(b"flex scanner jammed")
    if done.returncode != 0 and not jammed:
        return None
    names = {number: name for name, number in NUMBERED}
    return up_to_unknown(
        [names.get(int(it), UNKNOWN) for it in numbers.split()] + [UNKNOWN] * bool(jammed)
    )


def up_to_unknown(kinds: list[str]) -> list[str]:
    return kinds[: kinds.index(UNKNOWN) + 1] if UNKNOWN in kinds else kinds


def compare(lrstep: Path, folder: Path, lexer: Lexer, chance: random.Random) -> str:
    """Tries one input. Returns how it came out, or exits if the two disagree."""
    text = "".join(chance.choices(lexer.pieces, k=chance.randint(1, 30)))
    saved = chance.choice(list(savings(text))) if lexer.varies_saving else text.encode()
    expected = compiled_tokens(folder, saved)
    if expected is None:
        return "make flex's scanner fail"
    done = run(lrstep, "tokens", folder / "g.y", "--format", "json", stdin=saved)
    if done.returncode not in (0, 1):
        sys.exit(f"{lexer.text()}\non {saved!r}\n{done.stderr.decode()}")
    kinds = [token["kind"] for token in json.loads(done.stdout)["tokens"]]
    found = up_to_unknown([kind if kind in NAMES else UNKNOWN for kind in kinds])
    if found == expected:
        return "agree"
    is_warned = b"the compiled scanner would give other tokens" in done.stderr
    if is_warned and any(found == compiled_tokens(folder, other) for other in savings(text)):
        return "are warned of"
    report = run(
        lrstep, "parse", folder / "g.y", "--repair", "none", "--format", "json", stdin=saved
    )
    if json.loads(report.stdout).get("doubts"):
        return "are doubted"
    sys.exit(
        f"{lexer.text()}\nin {lexer.encoding}, on {saved!r}\nflex   {expected}\nlrstep {found}"
    )


def main() -> None:
    options = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    options.add_argument("lrstep", type=Path)
    options.add_argument("--lexers", type=int, default=30, help="how many of each family")
    options.add_argument("--family", choices=FAMILIES, action="append")
    options.add_argument("--seed", type=int, default=1987)
    arguments = options.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in {"g.y": GRAMMAR, "tokens.h": HEADER, "main.c": MAIN}.items():
            (folder / file).write_text(text)
        for family in arguments.family or FAMILIES:
            chance = random.Random(arguments.seed)
            results: Counter[str] = Counter()
            for _ in range(arguments.lexers):
                lexer = FAMILIES[family](chance)
                (folder / "g.l").write_text(lexer.text(), lexer.encoding)
                built = run(
                    "sh", "-c", 'cd "$0" && flex -o g.c g.l && cc -w -o g g.c main.c', folder
                )
                if built.returncode != 0:
                    sys.exit(f"{lexer.text()}\n{built.stderr.decode(errors='replace')}")
                results.update(
                    compare(arguments.lrstep, folder, lexer, chance) for _ in range(INPUTS)
                )
            counts = ", ".join(f"{count} {result}" for result, count in sorted(results.items()))
            print(f"{family}: of the inputs to {arguments.lexers} lexers, {counts}")


if __name__ == "__main__":
    main()
