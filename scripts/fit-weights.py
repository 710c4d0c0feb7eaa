#!/usr/bin/env python3
"""Fit the weights of the search's features, and measure them with whole repositories left out.

Each MANIFEST names faulty models, and its CANDIDATES are what `assay eval --candidates MANIFEST` printed. docs/fx.md
describes both, and the model that is fitted. It needs NumPy and SciPy.
"""
import argparse
import json
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Row = dict[str, Any]

TABLE = Path(__file__).resolve().parent.parent / "src/search/features/weights.tsv"

# Weights are drawn towards 0 as by a normal prior of this variance.
VARIANCE = 6.0

# The same for the weight of a single operator, which only corrects that of its sort, and is seen in few faults.
OPERATOR_VARIANCE = 0.5

# As in src/search/chances.rs.
SURE = 0.6


@dataclass
class Case:
    name: str
    collection: str
    repository: str
    candidates: list[Row]
    # A row for each candidate, and a last one of zeros for "none of these".
    features: Floats
    # The outcomes that are at the fault, and those that are its correction.
    at_fault: Flags
    meant: Flags | None
    # The candidates that would lead a reader to the fault.
    leads_there: Flags


def lacks_a_fact(row: Row, text: str) -> bool:
    """Whether what was left out could stand in any fact."""
    def is_in_fact(line: int) -> bool:
        before = re.sub(r"//.*|--.*", "", "\n".join(text.split("\n")[:line]))
        return re.findall(r"\b(sig|fact|pred|fun|assert|run|check)\b", before)[-1:] == ["fact"]

    is_omission = row.get("kind") in ("omission", "omitted-line")
    return row.get("lines") == [] or is_omission and any(is_in_fact(first) for first, _ in row["lines"])


def without_brackets(text: str, start: int, end: int) -> tuple[int, int]:
    """Trees differ in which node a bracket belongs to."""
    inside = text[start:end]
    return start + len(inside) - len(inside.lstrip("({ \t\r\n")), start + len(inside.rstrip(")]} \t\r\n"))


def is_on_faulty_line(candidate: Row, row: Row, text: str) -> bool:
    if "faults" in row:
        spans = [without_brackets(text, *span) for fault in row["faults"] for span in fault]
        return any(without_brackets(text, start, end) in spans for start, end, _, _ in candidate["places"])
    return any(first <= candidate["line"] <= last for first, last in row["lines"])


def read_case(row: Row, candidates: list[Row], manifest: Path, names: list[str]) -> Case:
    features = np.zeros((len(candidates) + 1, len(names)))
    for index, candidate in enumerate(candidates):
        features[index] = [candidate["features"].get(name, 0.0) for name in names]
    text = (manifest.parent / row["model"]).read_bytes().decode("latin-1")
    lacks = "lines" in row and lacks_a_fact(row, text)
    on_line = np.array([is_on_faulty_line(candidate, row, text) for candidate in candidates], dtype=bool)
    is_fact = np.array([candidate["cause"] == "MissingFact" for candidate in candidates], dtype=bool)
    is_missing = np.array([candidate["cause"].startswith("Missing") for candidate in candidates], dtype=bool)
    is_stand_in = np.array([candidate["origin"] == "ANY" for candidate in candidates], dtype=bool)
    # A missing fact is shown at the assertion, which does not make it right about a wrong assertion.
    is_copy = is_fact & np.array([candidate["origin"] in ("ANY", "CPY") for candidate in candidates], dtype=bool)
    at_fault = on_line & ~is_copy | is_fact & lacks
    meant = None
    if "correct" in row and "lines" in row:
        meant = np.array([candidate["is_meant"] for candidate in candidates], dtype=bool)
        meant = meant if meant.any() else at_fault & is_stand_in
        meant = np.append(meant, not meant.any())
    # One author's repositories count as one. Models that share a generated suite do too.
    owner = row["base"].split("/")[0] if ":" in row.get("base", "") else "/".join(row.get("base", "").split("/")[:2])
    collection = f"{manifest.parent.name}/{manifest.stem}"
    return Case(row["model"], collection, owner or row.get("tests", collection), candidates, features,
                np.append(at_fault, not at_fault.any()), meant, on_line | is_missing & lacks)


def read_lines(path: Path) -> list[Row]:
    return [json.loads(line) for line in path.read_text().splitlines() if line.strip()]


def probabilities(case: Case, weights: Floats) -> Floats:
    scores = case.features @ weights
    raised: Floats = np.exp(scores - scores.max())
    return raised / float(raised.sum())


def fit(cases: list[Case], names: list[str], start: Floats) -> Floats:
    """Makes the fault's place likely, and its correction. Each counts half where both are known."""
    variances = np.array([OPERATOR_VARIANCE if name.isupper() else VARIANCE for name in names])

    def loss(weights: Floats) -> tuple[float, Floats]:
        slope = weights / variances
        total = float(weights @ slope) / 2
        for case in cases:
            chances = probabilities(case, weights)
            targets = [case.at_fault] if case.meant is None else [case.at_fault, case.meant]
            for target in targets:
                share = max(float(chances[target].sum()), 1e-300)
                total -= np.log(share) / len(targets)
                slope = slope + (chances - chances * target / share) @ case.features / len(targets)
        return total, slope

    fitted: Floats = minimize(loss, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-7}).x
    return fitted


@dataclass
class Grade:
    case: Case
    # Of the first theory that leads to the fault, from 1.
    rank: int | None
    probability: float
    is_sure: bool
    is_fix_meant: bool


def leader(case: Case, members: list[int], chances: Floats) -> int:
    """The candidate that a diagnosis speaks of, as in src/diagnose/theory.rs."""
    near = [index for index in members if chances[index] >= chances[members[0]] / 20]
    return next((index for index in near if case.candidates[index]["origin"] not in ("ANY", "CPY")), members[0])


def grade(case: Case, weights: Floats) -> Grade:
    chances = probabilities(case, weights)
    theories: dict[int, list[int]] = defaultdict(list)
    for index in np.argsort(-chances[:-1], kind="stable"):
        theories[case.candidates[index]["theory"]].append(int(index))
    ordered = sorted(theories.values(), key=lambda members: -chances[members].sum())
    leaders = [leader(case, members, chances) for members in ordered]
    rank = next((rank for rank, index in enumerate(leaders, 1) if case.leads_there[index]), None)
    fixes = [index for index, candidate in enumerate(case.candidates) if candidate["is_fix"]]
    is_fix_meant = bool(fixes) and case.candidates[max(fixes, key=lambda index: chances[index])]["is_meant"]
    probability = float(chances[ordered[0]].sum()) if ordered else 0.0
    is_sure = probability >= SURE and case.candidates[leaders[0]]["can_be_sure"]
    return Grade(case, rank, probability, is_sure, is_fix_meant)


def left_out(cases: list[Case], names: list[str], weights: Floats) -> list[Grade]:
    """Each repository is graded with the weights that all the others give."""
    grades = []
    for repository in sorted({case.repository for case in cases}):
        others = fit([case for case in cases if case.repository != repository], names, weights)
        grades += [grade(case, others) for case in cases if case.repository == repository]
    return grades


def report(title: str, grades: list[Grade]) -> None:
    print(title)
    for collection in sorted({one.case.collection for one in grades}):
        own = [one for one in grades if one.case.collection == collection]
        first, three = (sum(one.rank is not None and one.rank <= most for one in own) for most in (1, 3))
        sure = [one.rank == 1 for one in own if one.is_sure]
        meant = sum(one.is_fix_meant for one in own)
        print(f"  {collection:20} {len(own):3} faults: {first} first, {three} in the first three; sure of {len(sure)},"
              f" wrongly of {sure.count(False)}; the first fix is the author's in {meant}")
    for low in (0.0, 0.2, 0.4, 0.6, 0.8):
        own = [one for one in grades if one.case.meant is not None and low < one.probability <= low + 0.2]
        if own:
            given = np.mean([one.probability for one in own])
            right = np.mean([one.rank == 1 for one in own])
            print(f"  given {given:.2f} on average, {right:.2f} of {len(own)} are right")


def read_cases(paths: list[Path], without: list[str]) -> tuple[list[Case], list[str]]:
    dumps = [(manifest, read_lines(dump)) for manifest, dump in zip(paths[::2], paths[1::2], strict=True)]
    seen = {name for _, dump in dumps for line in dump for one in line["candidates"] for name in one["features"]}
    names = sorted(seen - set(without))
    cases = []
    for manifest, dump in dumps:
        rows = {row["model"]: row for row in read_lines(manifest)}
        cases += [read_case(rows[line["model"]], line["candidates"], manifest, names) for line in dump]
    return cases, names


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="MANIFEST CANDIDATES")
    parser.add_argument("--without", action="append", default=[], metavar="FEATURE", help="to see what it earns")
    parser.add_argument("--write", action="store_true", help=f"replace {TABLE.name}")
    arguments = parser.parse_args()
    cases, names = read_cases(arguments.paths, arguments.without)
    weights = fit(cases, names, np.zeros(len(names)))
    # What no candidate has keeps its weight, which is what kept such edits from being tried.
    rows = dict(line.split("\t") for line in TABLE.read_text().splitlines() if "\t" in line)
    rows = {name: weight for name, weight in rows.items() if name not in arguments.without}
    rows.update((name, f"{weight:.2f}") for name, weight in zip(names, weights, strict=True))
    table = "".join(f"{name}\t{weight}\n" for name, weight in sorted(rows.items()))
    print(table)
    report("On the faults that they were fitted on:", [grade(case, weights) for case in cases])
    report("With each repository left out in turn:", left_out(cases, names, weights))
    if arguments.write:
        TABLE.write_text(f"# Fitted by scripts/fit-weights.py on {len(cases)} faults.\n{table}")


if __name__ == "__main__":
    main()
