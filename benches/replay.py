#!/usr/bin/env python3
"""Time the opening of a trace of a million lines, beside the parser that writes it.

Bison and the C compiler make a small statement language for each skeleton. Each of lrstep's times is the
least of three runs of the whole process, and GNU time measures the memory. `parse --format dot` keeps
every step, as the debugger does.
"""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

from tables import measure, peak_megabytes

LINES = 1_000_000
GRAMMAR = r"""%define parse.trace
%locations
%token NUM "number"
%printer { fprintf(yyo, "%d", $$); } NUM
%left '+'
%left '*'
%code {
#include <stdio.h>
static int yylex(void);
static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
}
%%
list: %empty | list e ';' | list error ';' | list left '=' e ';' | list right '=' '=' e ';' ;
left: 'x' ;
right: RIGHT ;
e: NUM | e '+' e | e '*' e | '(' e ')' ;
%%
static int yylex(void) {
  static int line = 1, column;
  int c;
  while (column++, (c = getchar()) == '\n') line++, column = 0;
  yylloc = (YYLTYPE){line, column, line, column + 1};
  yylval = c - '0';
  return c == EOF ? 0 : c >= '0' && c <= '9' ? NUM : c;
}
int main(void) { yydebug = 1; while (!feof(stdin)) yyparse(); }
"""
# A title, a directive, the token of `right`, the line that the input repeats, and the exit status.
CASES = [
    ("yacc.c", "", "'y'", "1+2*(3+4);\n", 0),
    ("yacc.c, an error on each line", "", "'y'", "1+2*(3+*4);\n", 1),
    ("glr.c, a split on each line", "%glr-parser", "'x'", "x==1+2;\n", 0),
]


def trace(program: Path, text: str, log: Path) -> float:
    """Writes the trace of `text`, and returns the time that this took."""
    start = time.perf_counter()
    with log.open("w") as out:
        subprocess.run([program], input=text, text=True, stderr=out, check=True)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lrstep", type=Path, help="a binary built with --profile dist")
    lrstep = str(parser.parse_args().lrstep)

    print("| Trace | Lines | Writing it | `parse` | Ratio | Memory | With the tree | Memory |")
    print("| --- " * 8 + "|")
    for title, directive, right, line, status in CASES:
        with tempfile.TemporaryDirectory() as folder:
            source, code, program, log = (Path(folder, it) for it in ("g.y", "g.c", "g", "log"))
            source.write_text(directive + "\n" + GRAMMAR.replace("RIGHT", right))
            subprocess.run(["bison", "-Wnone", "-o", code, source], check=True)
            subprocess.run(["cc", "-O2", "-w", "-o", program, code], check=True)
            trace(program, line * 100, log)
            repeats = 100 * LINES // log.read_bytes().count(b"\n") * 101 // 100
            writing = trace(program, line * repeats, log)
            lines = log.read_bytes().count(b"\n")

            cells = [title, f"{lines:,}", f"{writing * 1000:,.0f} ms"]
            for flags in [], ["--format", "dot"]:
                command = [lrstep, "parse", str(source), "--replay", str(log), *flags]
                wall = min(measure(command, status).wall for _ in range(3))
                cells.append(f"{wall * 1000:,.0f} ms")
                if not flags:
                    cells.append(f"{wall / writing:.2f}×")
                cells.append(f"{peak_megabytes(command):.0f} MB")
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
