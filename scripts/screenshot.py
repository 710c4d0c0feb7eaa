#!/usr/bin/env python3
"""Runs the debugger in tmux and saves its screen as a PNG. With no arguments, makes the README's picture.

Needs tmux, Pillow and the DejaVu Sans Mono fonts.
"""

import argparse
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont

ROOT = Path(__file__).resolve().parent.parent
CELL_WIDTH, CELL_HEIGHT, FONT_SIZE, MARGIN = 12, 23, 20, 12
Style = dict[str, Any]
PLAIN: Style = {"ink": (215, 218, 224), "paper": (23, 25, 30), "bold": False, "italic": False}


def capture(arguments: argparse.Namespace) -> str:
    columns, rows = arguments.size.split("x")
    with tempfile.TemporaryDirectory() as folder:

        def tmux(*words: str) -> str:
            server = ["tmux", "-u", "-f", os.devnull, "-S", f"{folder}/socket"]
            return subprocess.run([*server, *words], check=True, capture_output=True, text=True).stdout

        def settled() -> str:
            previous = None
            for _ in range(300):
                time.sleep(0.4)
                screen = tmux("capture-pane", "-p", "-e", "-N")
                if screen == previous and "quit" in screen and not re.search("[▕…]", screen.splitlines()[0]):
                    return screen
                previous = screen
            raise SystemExit("The debugger did not finish.")

        tmux(
            "new-session",
            "-d",
            "-x",
            columns,
            "-y",
            rows,
            "env",
            "-u",
            "NO_COLOR",
            "COLORTERM=truecolor",
            str(arguments.binary),
            "--theme",
            arguments.theme,
            "--",
            str(arguments.model),
        )
        try:
            for key in arguments.keys.split():
                settled()
                tmux("send-keys", "--", key)
            return settled()
        finally:
            subprocess.run(["tmux", "-S", f"{folder}/socket", "kill-server"], check=False)


def restyle(style: Style, parameters: str) -> Style:
    codes = iter(int(code or 0) for code in parameters.split(";"))
    for code in codes:
        if code in (38, 48):
            next(codes)
            style = style | {"ink" if code == 38 else "paper": (next(codes), next(codes), next(codes))}
        else:
            changes: dict[int, Style] = {
                0: PLAIN,
                1: {"bold": True},
                3: {"italic": True},
                22: {"bold": False},
                23: {"italic": False},
                39: {"ink": PLAIN["ink"]},
                49: {"paper": PLAIN["paper"]},
            }
            style = style | changes.get(code, {})
    return style


def cells(screen: str) -> Iterator[tuple[int, int, str, Style]]:
    style = PLAIN
    for row, line in enumerate(screen.splitlines()):
        column = 0
        for parameters, character in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            if character:
                yield column, row, character, style
                column += 1
            else:
                style = restyle(style, parameters)


def paint(screen: str) -> Image.Image:
    faces = {(False, False): "", (True, False): "-Bold", (False, True): "-Oblique", (True, True): "-BoldOblique"}
    fonts = {key: ImageFont.truetype(f"DejaVuSansMono{face}.ttf", FONT_SIZE) for key, face in faces.items()}
    placed = [
        (MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT, character, style)
        for column, row, character, style in cells(screen)
    ]
    size = (max(x for x, *_ in placed) + CELL_WIDTH + MARGIN, placed[-1][1] + CELL_HEIGHT + MARGIN)
    picture = Image.new("RGB", size, placed[0][3]["paper"])
    draw = ImageDraw.Draw(picture)
    for x, y, _, style in placed:
        draw.rectangle((x, y, x + CELL_WIDTH - 1, y + CELL_HEIGHT - 1), fill=style["paper"])
    for x, y, character, style in placed:
        draw.text((x, y), character, font=fonts[style["bold"], style["italic"]], fill=style["ink"])
    return picture


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/assay")
    parser.add_argument("--model", type=Path, default=ROOT / "demo/lockers.als")
    parser.add_argument("--theme", default="dark", help="a theme of #rrggbb colours")
    parser.add_argument("--size", default="170x34")
    parser.add_argument("--keys", default="", help="tmux key names to press first")
    parser.add_argument("--output", type=Path, default=ROOT / "docs/screen.png")
    arguments = parser.parse_args()
    if not arguments.binary.is_file():
        raise SystemExit(f"There is no {arguments.binary}. Run `cargo build --release`, or pass --binary.")
    paint(capture(arguments)).quantize(256, dither=Image.Dither.NONE).save(arguments.output, optimize=True)


if __name__ == "__main__":
    main()
