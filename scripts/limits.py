"""Go past each of lrstep's limits, under a cap on memory and on time, and expect a refusal that names it.

    python3 scripts/limits.py target/debug/lrstep
"""

import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

MEMORY = 2 << 30
SECONDS = 60
MIB = 1 << 20


@dataclass
class Case:
    title: str
    grammar: str
    # `{big}` is a file of 300 MiB, and `{lexer}` one that holds `lexer`.
    arguments: list[str]
    words: str
    lexer: str = ""


def exponential(size: int) -> str:
    """Its LR(0) automaton has a state for each subset of the nonterminals."""
    rules = ["S -> " + " | ".join(f"A{i}" for i in range(size))]
    for i in range(size):
        rules.append(f"A{i} -> b{i} | " + " | ".join(f"a{j} A{i}" for j in range(size) if j != i))
    return "\n".join(rules)


def nested(opening: str, inner: str, closing: str) -> str:
    return opening * 100_000 + inner + closing * 100_000


ONE = "S -> a"
ANY_STRING = "S -> T S | ε\nT -> " + " | ".join(f"t{i}" for i in range(40))
WITH_LEXER = ["check", "--lexer", "{lexer}"]
# Without unit rules, each of these nonterminals has the rules of all that come after it.
CHAIN = "\n".join(f"A{i} -> A{i + 1} | t{i} A{i}" for i in range(3000)) + "\nA3000 -> end"
CASES = [
    Case("grammar file", ONE + " " * (17 * MIB), ["check"], "16 MiB"),
    Case("lexer file", ONE, ["check", "--lexer", "{big}"], "16 MiB"),
    Case("input file", ONE, ["parse", "{big}"], "256 MiB"),
    Case("endless input", ONE, ["parse", "/dev/zero"], "256 MiB"),
    Case("parser states", exponential(20), ["check"], "--max-states"),
    Case("states, as asked", ANY_STRING, ["check", "--max-states", "9"], "--max-states"),
    Case("lexer states", ONE, ["check", "--token", "a=[ab]*a[ab]{30}"], "100,000 states"),
    Case("counted pattern", ONE, ["check", "--token", "a=((a{999}){999}){999}"], "2,000,000"),
    Case("nesting in EBNF", "S = " + nested("( ", "'a'", " )*") + " ';' ;", ["check"], "250"),
    Case("nesting in a pattern", f"%token a /{nested('(', 'a', ')')}/\n{ONE}", ["check"], "250"),
    Case("nesting in flex", ONE, WITH_LEXER, "250", f"%%\n{nested('(', 'a', ')')} ;"),
    Case("nesting in .scan", ONE, WITH_LEXER, "250", f"tokens a = {nested('(', '#a', ')')} ;"),
    Case("k", ONE, ["check", "--method", "lr", "-k", "9"], "1 to 8"),
    Case("LR lookahead sets", ANY_STRING, ["check", "--method", "lr", "-k", "8"], "limit"),
    Case("LL lookahead sets", ANY_STRING, ["check", "--method", "ll", "-k", "8"], "limit"),
    Case("FIRST and FOLLOW", ANY_STRING, ["sets", "-k", "8"], "limit"),
    Case("a model's length", ONE, ["check", "--models", "0 " * 13], "12 elements"),
    Case("a model's Xs", ONE, ["check", "--models", "X X X X 0"], "3 `X`s"),
    Case("a transformation", CHAIN, ["transform", "--remove-units"], "2,000,000"),
]


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))


def main() -> None:
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        grammar, lexer, big = (Path(scratch) / name for name in ("grammar", "lexer", "big"))
        with big.open("wb") as sparse:
            sparse.truncate(300 * MIB)
        for case in CASES:
            grammar.write_text(case.grammar, encoding="utf-8")
            lexer.write_text(case.lexer, encoding="utf-8")
            files = {"{big}": str(big), "{lexer}": str(lexer)}
            command, *rest = (files.get(word, word) for word in case.arguments)
            start = time.perf_counter()
            done = subprocess.run(
                [sys.argv[1], command, str(grammar), *rest],
                capture_output=True,
                encoding="utf-8",
                timeout=SECONDS,
                preexec_fn=cap_memory,
                check=False,
            )
            first = done.stderr.partition("\n")[0]
            print(f"{case.title:22}{time.perf_counter() - start:5.1f} s  {first[:110]}")
            if done.returncode != 2 or case.words not in done.stderr:
                print(f"  expected status 2 and {case.words!r}; the status is {done.returncode}")
                failures += 1
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
