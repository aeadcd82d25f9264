"""Make screenshots/ from the real program: python3 scripts/screenshots.py

Builds lrstep, runs it in tmux, presses keys, and paints each screen.
Needs tmux, the DejaVu Sans Mono font, and the Python packages pillow and pyte.
"""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import pyte
from PIL import Image, ImageDraw, ImageFont

ROOT = Path(__file__).resolve().parent.parent
FONT_SIZE, CELL_WIDTH, CELL_HEIGHT, MARGIN = 20, 12, 24, 12

Colour = tuple[int, int, int]
Palette = dict[str, Colour]

DARK: Palette = {
    "paper": (24, 26, 32),
    "default": (216, 220, 228),
    "red": (255, 110, 110),
    "green": (130, 215, 130),
    "magenta": (220, 140, 240),
    "cyan": (90, 205, 225),
}
LIGHT: Palette = {
    "paper": (253, 252, 248),
    "default": (30, 32, 36),
    "red": (190, 30, 40),
    "green": (20, 125, 50),
    "magenta": (150, 40, 165),
    "cyan": (0, 120, 145),
}


@dataclass(frozen=True)
class Shot:
    name: str
    arguments: str
    keys: str
    size: tuple[int, int] = (80, 24)
    light: bool = False


BLOCKS = "grammars/blocks.grammar inputs/blocks/"
PASCAL = "grammars/pascal.grammar inputs/pascal/"
SUM = "grammars/expressions.grammar inputs/expressions/product-and-sum.txt"
ELSE = "grammars/dangling-else.grammar inputs/dangling-else/nested.txt"
LUA = "grammars/lua.y inputs/lua/missing-end.lua"
G1 = "grammars/g1.grammar inputs/g1/sum.txt --method lr"
SHOTS = [
    Shot("examples", "", ""),
    Shot("lesson", "lessons/dangling-else.lesson", "c"),
    Shot("quiz", "lessons/shift-and-reduce.lesson --quiz", "Enter j Enter j Enter j Enter", light=True),
    Shot("correction", f"{BLOCKS}missing-semicolon.txt --models 'X 1 2, X 0 1'", "c l l l l"),
    Shot("recovery", f"{BLOCKS}two-declarations.txt --models '1 2 3'", "c" + " l" * 13),
    Shot("wide", SUM, "l " * 12, (160, 45), light=True),
    Shot("pascal", f"{PASCAL}slips.pas", "c c c c c s", (160, 45)),
    Shot("repair", f"{PASCAL}slips.pas", "r Down Down Down Down"),
    Shot("table", SUM, "l l l Tab Tab", light=True),
    Shot("ranking", f"{LUA} --repair ranked", "c s" + " h" * 10, (100, 30)),
    Shot("strategies", f"{PASCAL}garbled.pas", "BTab"),
    Shot("top-down", "grammars/predictive.grammar -e 'a * (b + c)'", "l " * 12, (160, 45)),
    Shot("sets", "grammars/predictive.grammar -e a", "Tab Tab Tab" + " L" * 13),
    Shot("scan", "grammars/backing-up.bnf inputs/backing-up/abcdab.txt", "x" + " l" * 6),
    Shot("lexer", "grammars/messages.bnf inputs/messages/strings.txt", "x n n n l l Tab", (110, 30)),
    Shot("optimiser", G1, "Tab Tab Tab Tab Tab L L", light=True),
    Shot("program", f"{G1} --stage share", "l l l l l", (100, 30)),
    Shot("why", "grammars/pascal.grammar -e 'program p; begin x := (a + 1; end.'", "c w"),
    Shot("two-trees", ELSE + " --break conflict", "c a d", (110, 24)),
]


def capture(binary: Path, shot: Shot) -> str:
    """The screen after the shot's keys, with its escape sequences."""
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    with tempfile.TemporaryDirectory() as folder:

        def tmux(*arguments: str) -> str:
            command = ["tmux", "-u", "-f", os.devnull, "-S", f"{folder}/socket", *arguments]
            return subprocess.check_output(command, cwd=ROOT, env=environment, encoding="utf-8")

        def settled() -> str:
            last = ""
            for _ in range(300):
                time.sleep(0.15)
                screen = tmux("capture-pane", "-p", "-e", "-N")
                if screen == last and screen.strip() and "Wait:" not in screen:
                    return screen
                last = screen
            sys.exit(f"{shot.name}: the screen does not settle:\n{last}")

        columns, rows = map(str, shot.size)
        command = f"{shlex.quote(str(binary))} {shot.arguments}"
        tmux("new-session", "-d", "-x", columns, "-y", rows, command, ";", "set", "status", "off")
        try:
            settled()
            if shot.keys:
                tmux("send-keys", *shot.keys.split())
            return settled()
        finally:
            tmux("kill-server")


def emulate(text: str, size: tuple[int, int]) -> pyte.Screen:
    """pyte has no faint attribute, so italics, which lrstep never uses, stands for it."""

    class Screen(pyte.Screen):
        def select_graphic_rendition(self, *attrs: int) -> None:
            if 38 not in attrs:
                attrs = tuple(3 if attr == 2 else attr for attr in attrs)
            super().select_graphic_rendition(*attrs)

    screen = Screen(*size)
    pyte.Stream(screen).feed(text.rstrip("\n").replace("\n", "\r\n"))
    return screen


def paint(screen: pyte.Screen, palette: Palette) -> Image.Image:
    regular = ImageFont.truetype("DejaVuSansMono.ttf", FONT_SIZE)
    bold = ImageFont.truetype("DejaVuSansMono-Bold.ttf", FONT_SIZE)
    indexed = {"cd0000": "red", "00cd00": "green", "cd00cd": "magenta", "00cdcd": "cyan"}
    size = (screen.columns * CELL_WIDTH + 2 * MARGIN, screen.lines * CELL_HEIGHT + 2 * MARGIN)
    image = Image.new("RGB", size, palette["paper"])
    pen = ImageDraw.Draw(image)
    for row in range(screen.lines):
        for column in range(screen.columns):
            cell = screen.buffer[row][column]
            ink, paper = palette[indexed.get(cell.fg, cell.fg)], palette["paper"]
            if cell.italics:
                red, green, blue = ((3 * a + 2 * b) // 5 for a, b in zip(ink, paper, strict=True))
                ink = (red, green, blue)
            x, y = MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT
            if cell.reverse:
                pen.rectangle((x, y, x + CELL_WIDTH - 1, y + CELL_HEIGHT - 1), fill=ink)
                ink = paper
            pen.text((x, y), cell.data, font=bold if cell.bold else regular, fill=ink)
    return image.quantize(64)


def save(binary: Path, shot: Shot, folder: Path) -> None:
    screen = emulate(capture(binary, shot), shot.size)
    paint(screen, LIGHT if shot.light else DARK).save(folder / f"{shot.name}.png", optimize=True)


def main() -> None:
    subprocess.run(["cargo", "build", "--quiet", "--profile", "test"], cwd=ROOT, check=True)
    folder = ROOT / "screenshots"
    folder.mkdir(exist_ok=True)
    for shot in SHOTS:
        save(ROOT / "target" / "debug" / "lrstep", shot, folder)
        print(folder / f"{shot.name}.png")


if __name__ == "__main__":
    main()
