#!/usr/bin/env python3
"""Plot Assay's distances beside the published ones, as SVG on standard output."""

import argparse
import csv
import json
from html import escape
from pathlib import Path

METRICS = {"nnud1": "NNUD-1", "nnud5": "NNUD-5", "nnd": "NND", "nndw": "NNDW"}
OURS, PUBLISHED, INK = "#1f6fb2", "#b4b9c0", "#22262a"
PANEL_WIDTH, PANEL_HEIGHT, MARGIN, BAR, STEP = 215, 215, 20, 11, 29
LONGEST_BAR = 140

# For each technique, the value of each metric.
Table = dict[str, dict[str, float]]


def read_report(path: Path) -> Table:
    rows = json.loads(path.read_text(encoding="utf-8"))["table"]
    return {
        row["technique"]: {metric: float(row[metric]) for metric in METRICS}
        for row in rows
        if row["formula"] == "ochiai" and row["ms"] is not None
    }


def read_published(path: Path, faults: str) -> Table:
    with path.open(encoding="utf-8", newline="") as file:
        return {
            row["technique"]: {metric: float(row[metric]) for metric in METRICS}
            for row in csv.DictReader(file)
            if (row["faults"], row["formula"]) == (faults, "ochiai")
        }


def text(x: float, y: float, words: str, size: int = 12, weight: str = "normal") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" font-size="{size}" font-weight="{weight}">{escape(words)}</text>'


def bar(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x:.0f}" y="{y:.0f}" width="{width:.1f}" height="{BAR}" fill="{colour}"/>'


def panel(x: int, y: int, metric: str, tables: tuple[Table, Table], scale: float) -> list[str]:
    parts = [text(x + 24, y, METRICS[metric])]
    for index, technique in enumerate(tables[0]):
        top = y + 8 + index * STEP
        parts.append(text(x, top + BAR + 4, technique))
        for offset, table, colour in zip((0, BAR + 1), tables, (OURS, PUBLISHED)):
            if technique in table:
                value = table[technique][metric]
                parts.append(bar(x + 24, top + offset, value * scale, colour))
                parts.append(text(x + 28 + value * scale, top + offset + BAR - 2, f"{value:.1f}", 10))
    return parts


def plot(experiments: dict[str, tuple[Table, Table]]) -> str:
    tables = [table for pair in experiments.values() for table in pair]
    scale = LONGEST_BAR / max(value for table in tables for row in table.values() for value in row.values())
    width, height = 2 * MARGIN + len(METRICS) * PANEL_WIDTH, 50 + len(experiments) * PANEL_HEIGHT
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}"',
        f'font-family="sans-serif" fill="{INK}">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        text(MARGIN, 26, "Mean nodes read to reach a fault, with Ochiai (less is better)", 15, "bold"),
    ]
    for x, name, colour in ((width - 220, "Assay", OURS), (width - 140, "published", PUBLISHED)):
        parts += [bar(x, 16, 18, colour), text(x + 24, 26, name)]
    for row, (title, pair) in enumerate(experiments.items()):
        y = 56 + row * PANEL_HEIGHT
        parts.append(text(MARGIN, y, title, 13, "bold"))
        for column, metric in enumerate(METRICS):
            parts += panel(MARGIN + column * PANEL_WIDTH, y + 18, metric, pair, scale)
    return "\n".join([*parts, "</svg>"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", type=Path, help="the JSON report of `assay eval` on the real faults")
    parser.add_argument("second_order", type=Path, help="the JSON report of `assay eval --second-order`")
    parser.add_argument("published", type=Path, help="the corpus's published/formulas.csv")
    arguments = parser.parse_args()
    try:
        experiments = {
            "Real faults": (read_report(arguments.real), read_published(arguments.published, "real")),
            "Second-order mutants": (
                read_report(arguments.second_order),
                read_published(arguments.published, "mutant"),
            ),
        }
        print(plot(experiments))
    except (OSError, KeyError, ValueError) as error:
        parser.error(f"cannot read the figures: {error!r}")


if __name__ == "__main__":
    main()
