#!/usr/bin/env python3
"""Compare lrstep's tables with Bison's XML report, cell by cell.

It checks grammars/*.y, the files given, and seeded random grammars with precedence, aliases,
mid-rule actions and useless rules. LALR(1) and canonical LR(1) tables must be equal. IELR(1) must
have Bison's number of states, within 5%.

A grammar with useless rules is compared under LALR(1) only: under the other two methods, Bison
3.8.2 then loses lookaheads, or stops on an assertion.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

METHODS = {"lalr": "lalr", "ielr": "ielr", "lr": "canonical-lr"}
IELR_TOLERANCE = 0.05
USELESS = re.compile("is unreachable|is unproductive")

# A terminal is known by its rank, since Bison's report shows aliases where lrstep shows names.
Row = dict[int | str, str]


@dataclass
class Table:
    rules: int
    conflicts: tuple[int, int]
    # The chosen action of each cell, and the gotos.
    rows: list[Row]


class Disagreement(Exception):
    pass


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)


def bison_table(grammar: Path, method: str, scratch: Path) -> Table | None:
    """Bison's table, or None if it rejects the grammar."""
    report = scratch / "report.xml"
    report.unlink(missing_ok=True)
    # With `-fsyntax-only` there is no report; an empty skeleton spares as much.
    skeleton = scratch / "empty.m4"
    skeleton.touch()
    run(
        "bison",
        f"--skeleton={skeleton}",
        "-Wnone",
        f"-Flr.type={METHODS[method]}",
        "-Flr.default-reduction=accepting",
        f"--xml={report}",
        f"--output={scratch / 'parser.c'}",
        grammar,
    )
    # The report is written even if the conflicts are not those of `%expect`.
    if not report.exists():
        return None
    root = ElementTree.parse(report).getroot()
    terminals = sorted(root.iter("terminal"), key=lambda it: int(it.attrib["symbol-number"]))
    ranks = {terminal.attrib["name"]: rank for rank, terminal in enumerate(terminals)}
    rows = []
    shift_reduce = reduce_reduce = 0
    for state in root.iterfind("automaton/state"):
        row: Row = {}
        for edge in state.iter("transition"):
            symbol, target = edge.attrib["symbol"], edge.attrib["state"]
            if edge.attrib["type"] == "goto":
                row[symbol] = target
            else:
                row[ranks[symbol]] = f"s{target}"
        contested: Counter[int] = Counter()
        for reduction in state.iter("reduction"):
            if reduction.attrib["rule"] == "accept":
                row[0] = "acc"
                continue
            rank = ranks[reduction.attrib["symbol"]]
            contested[rank] += 1
            if reduction.attrib["enabled"] == "true":
                row[rank] = f"r{reduction.attrib['rule']}"
        shift_reduce += sum(row.get(rank, "").startswith("s") for rank in contested)
        reduce_reduce += sum(count - 1 for count in contested.values())
        for error in state.iter("error"):
            row.pop(ranks[error.attrib["symbol"]], None)
        rows.append(row)
    return Table(len(root.findall("grammar/rules/rule")), (shift_reduce, reduce_reduce), rows)


def lrstep_json(lrstep: Path, command: str, grammar: Path, method: str) -> Any:
    done = run(lrstep, command, grammar, "--method", method, "--format", "json")
    if done.returncode not in (0, 1, 2):
        raise Disagreement(f"lrstep {command} ended with status {done.returncode}: {done.stderr}")
    return None if done.returncode == 2 else json.loads(done.stdout)


def lrstep_table(lrstep: Path, grammar: Path, method: str, summary: Any) -> Table:
    table = lrstep_json(lrstep, "table", grammar, method)
    ranks = {name: rank for rank, name in enumerate(["$", *summary["terminals"]])}
    rows = []
    for actions, gotos in zip(table["action"], table["goto"], strict=True):
        row: Row = {ranks[name]: cell[0] for name, cell in actions.items()}
        row.update({name: str(target) for name, target in gotos.items()})
        rows.append(row)
    conflicts = summary["conflicts"]
    return Table(summary["rules"], (conflicts["shift_reduce"], conflicts["reduce_reduce"]), rows)


def difference(ours: Table, theirs: Table) -> str | None:
    for what, mine, bisons in [
        ("rules", ours.rules, theirs.rules),
        ("states", len(ours.rows), len(theirs.rows)),
        *((f"state {n}", *pair) for n, pair in enumerate(zip(ours.rows, theirs.rows))),
        ("conflicts", ours.conflicts, theirs.conflicts),
    ]:
        if mine != bisons:
            return f"{what}: lrstep has {mine}, Bison {bisons}"
    return None


def compare(lrstep: Path, grammar: Path, method: str, scratch: Path, most_states: int) -> str:
    """Say how the two tools agree, or raise Disagreement."""
    summary = lrstep_json(lrstep, "check", grammar, method)
    if method == "lr" and (summary is None or summary["states"] > most_states):
        return "skipped"
    if method != "lalr" and summary and any(map(USELESS.search, map(str, summary["warnings"]))):
        return "skipped"
    theirs = bison_table(grammar, method, scratch)
    if summary is None and theirs is None:
        return "rejected by both"
    if summary is None or theirs is None:
        raise Disagreement(f"only {'Bison' if theirs is None else 'lrstep'} rejects it")
    ours = lrstep_table(lrstep, grammar, method, summary)
    fault = difference(ours, theirs)
    if fault is None:
        return "equal"
    if method == "ielr" and abs(len(ours.rows) / len(theirs.rows) - 1) <= IELR_TOLERANCE:
        return "close"
    raise Disagreement(fault)


def random_grammar(rng: random.Random) -> str:
    nonterminals = ["s", "t", "u", "v", "w"][: rng.randint(2, 5)]
    names = ["A", "B", "C"][: rng.randint(1, 3)]
    aliases = {name: f'"{name.lower()}"' for name in names if rng.random() < 0.4}
    tokens = [*names, *rng.sample(["'+'", "'\\n'", '"if"', "error"], rng.randint(1, 2))]

    def spell(symbol: str) -> str:
        return rng.choice([symbol, aliases.get(symbol, symbol)])

    lines = [f"%token {name} {aliases.get(name, '')}" for name in names]
    ranked = rng.sample(tokens, rng.randint(0, len(tokens)))
    while ranked:
        level = [spell(ranked.pop()) for _ in range(rng.randint(1, min(2, len(ranked))))]
        kind = rng.choice(["%left", "%right", "%nonassoc", "%precedence"])
        lines.append(f"{kind} {' '.join(level)}")
    for chance, line in [
        (0.2, f"%nterm {rng.choice(nonterminals)}"),
        (0.2, f"%start {rng.choice(nonterminals)}"),
        (0.2, f"%printer {{}} {rng.choice(tokens + nonterminals)}"),
        (0.2, '%token END 0 "end"'),
        (0.1, "%define lr.keep-unreachable-state"),
        (0.05, "%no-default-prec"),
    ]:
        if rng.random() < chance:
            lines.append(line)
    rng.shuffle(lines)

    rules = []
    for lhs in nonterminals:
        for _ in range(rng.randint(1, 4)):
            rhs = [spell(rng.choice(rng.choice([tokens, nonterminals]))) for _ in range(4)]
            del rhs[rng.randint(0, 4) :]
            if rng.random() < 0.1:
                rhs.insert(rng.randint(0, len(rhs)), rng.choice(["{ }", "{ $$ = '}'; }"]))
            if rng.random() < 0.15:
                rhs.append(f"%prec {spell(rng.choice(tokens))}")
            rules.append(f"{lhs}: {' '.join(rhs)};")
    rng.shuffle(rules)
    return "\n".join([*lines, "%%", *rules, ""])


def random_files(count: int, seed: int, scratch: Path) -> Iterator[Path]:
    for number in range(seed, seed + count):
        path = scratch / f"random-{number}.y"
        path.write_text(random_grammar(random.Random(number)), encoding="utf-8")
        yield path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lrstep", type=Path, help="the binary")
    parser.add_argument("grammars", type=Path, nargs="*", help="more Yacc files")
    parser.add_argument("--random", type=int, default=200, help="how many random grammars")
    parser.add_argument("--seed", type=int, default=0, help="the number of the first")
    parser.add_argument(
        "--most-states",
        type=int,
        default=4000,
        help="skip larger canonical LR(1) tables, on which Bison is slow",
    )
    options = parser.parse_intermixed_args()
    files = sorted(Path(__file__).resolve().parent.parent.glob("grammars/*.y")) + options.grammars
    if missing := [str(file) for file in files if not file.is_file()]:
        parser.error(f"no such file: {', '.join(missing)}")

    outcomes: dict[str, Counter[str]] = {method: Counter() for method in METHODS}
    with tempfile.TemporaryDirectory() as directory:
        scratch = Path(directory)
        for grammar in [*files, *random_files(options.random, options.seed, scratch)]:
            for method, tally in outcomes.items():
                try:
                    tally[
                        compare(options.lrstep, grammar, method, scratch, options.most_states)
                    ] += 1
                except Disagreement as fault:
                    tally["DIFFERENT"] += 1
                    print(f"{grammar}, {method}: {fault}")
                    if grammar.parent == scratch:
                        print(grammar.read_text(encoding="utf-8"))
    for method, tally in outcomes.items():
        print(f"{method}: {', '.join(f'{count} {how}' for how, count in sorted(tally.items()))}")
    return int(any(tally["DIFFERENT"] for tally in outcomes.values()))


if __name__ == "__main__":
    sys.exit(main())
