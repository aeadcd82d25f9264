"""Compile lrstep's exports with pdflatex and dot, and read its CSV back.

    python3 scripts/exports.py target/debug/lrstep [FOLDER]

Needs Graphviz and a basic TeX Live. If a folder is named, the results stay in it.
"""

import csv
import io
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent
SYMBOLS = ["&", "_", "\\", "{", "}", '"', "|", "%", "é", "#", "$1", "^", "~", "=A1", "-", "@", "+"]
SYMBOLS += ["λ", "名", "&amp;", "<b>", "[", "?`", "\\n", "ç", "→"]


def awkward_grammar() -> str:
    """In the SYNTAX notation, where `#` makes a terminal of anything."""
    rules = [f"<an_item é> = #{symbol} ;" for symbol in SYMBOLS]
    return "\n".join(["<S> = <an_item é> <S> ;", "<S> = ;", *rules]) + "\n"


def export(lrstep: str, *arguments: str) -> str:
    done = subprocess.run([lrstep, *arguments], capture_output=True, encoding="utf-8", check=False)
    if done.returncode > 1:
        sys.exit(f"lrstep {' '.join(arguments)}\n{done.stderr}")
    return done.stdout


def compile_latex(folder: Path, name: str, text: str) -> None:
    (folder / f"{name}.tex").write_text(text, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", f"{name}.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    log = (folder / f"{name}.log").read_text(encoding="latin-1")
    if done.returncode != 0 or "Missing character" in log or "in alignment" in log:
        sys.exit(f"{name}.tex does not compile:\n{log[-2000:]}")


def drawn_texts(folder: Path, name: str, graph: str) -> set[str]:
    done = subprocess.run(["dot", "-Tsvg"], input=graph.encode(), capture_output=True, check=False)
    if done.returncode != 0 or done.stderr:
        sys.exit(f"{name}: dot says {done.stderr.decode()}")
    (folder / f"{name}.svg").write_bytes(done.stdout)
    return {node.text or "" for node in ElementTree.fromstring(done.stdout).iterfind(".//{*}text")}


def check(lrstep: str, folder: Path, name: str, grammar: str, given: list[str]) -> set[str]:
    """Returns the texts that all its graphs show."""
    commands = {"table": [], "sets": [], "trace": given, "parse": given}
    for command, rest in commands.items():
        latex = export(lrstep, command, grammar, *rest, "--format", "latex", "--standalone")
        compile_latex(folder, f"{name}-{command}", latex)
        if command == "parse":
            continue
        text = export(lrstep, command, grammar, *rest, "--format", "csv")
        rows = list(csv.reader(io.StringIO(text)))
        formulas = [cell for row in rows for cell in row if cell.lstrip()[:1] in set("=+-@")]
        if formulas or len(set(map(len, rows))) != 1:
            sys.exit(f"{name}: the CSV of {command} is ragged, or has the formulas {formulas}")
    graphs = {"parse": given, "lexer": [], "table": ["--method", "lalr"]}
    texts = {
        command: drawn_texts(
            folder, f"{name}-{command}", export(lrstep, command, grammar, *rest, "--format", "dot")
        )
        for command, rest in graphs.items()
    }
    return texts["parse"] & texts["table"]


def main() -> None:
    lrstep = sys.argv[1]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[2] if len(sys.argv) > 2 else scratch)
        awkward = folder / "awkward.bnf"
        awkward.write_text(awkward_grammar(), encoding="utf-8")
        shown = check(lrstep, folder, "awkward", str(awkward), ["-e", " ".join(SYMBOLS)])
        if missing := set(SYMBOLS) - shown:
            sys.exit(f"the graphs do not show {missing}")
        for name in ("global-recovery", "ll1", "optimiser"):
            check(lrstep, folder, name, str(ROOT / "lessons" / f"{name}.lesson"), [])
        json = [str(ROOT / "inputs" / "json" / "missing-comma.json")]
        check(lrstep, folder, "json", str(ROOT / "grammars" / "json.y"), json)
    print("the exports compile")


if __name__ == "__main__":
    main()
