#!/usr/bin/env python3
"""Times `assay locate` or `assay test` beside the Analyzer, for each model of a manifest. ALLOY_JAR names its jar.

Assay's time is that of its whole process. The Analyzer's is that of translating and solving the same commands with
MiniSat, in a process that has already run them once. Each side gets the best of its runs. A model on which the two do
not give the same verdicts is left out, and makes the exit status 1.
"""

import argparse
import re
import statistics
from fnmatch import fnmatchcase
from pathlib import Path

from runners import Case, Json, analyzer, assay, cases_of, parser_of, read


def with_tests(case: Case) -> str:
    """One text, since the Analyzer has no test files."""
    tests = read(case.path("tests")) if "tests" in case.fields else ""
    return read(case.path("model")) + "\n" + re.sub(r"(?m)^open\s.*", "", tests)


def run_assay(arguments: argparse.Namespace, case: Case) -> tuple[Json, float]:
    words: list[str | Path] = [arguments.verb, case.path("model"), "--only", arguments.only]
    if "tests" in case.fields:
        words += ["--tests", case.path("tests")]
    if arguments.technique:
        words += ["--technique", arguments.technique]
    return min((assay(arguments.binary, *words) for _ in range(arguments.runs)), key=lambda run: run[1])


def main() -> None:
    parser = parser_of(__doc__)
    parser.add_argument("verb", choices=["locate", "test"])
    parser.add_argument("manifest", type=Path)
    parser.add_argument("--runs", type=int, choices=range(1, 11), default=1, metavar="N", help="of each side (1)")
    parser.add_argument("--only", default="*", metavar="GLOB", help="only the commands with such a name")
    parser.add_argument("--technique", help="for `locate`")
    parser.add_argument("--least", type=float, default=0, metavar="SECONDS", help="skip what the Analyzer does sooner")
    arguments = parser.parse_args()
    cases = cases_of(arguments, "model")
    passes = iter(analyzer([(case, with_tests(case)) for case in cases for _ in range(arguments.runs + 1)]))
    ratios = []
    disagreements = 0
    for case in cases:
        _, *warm = [next(passes) for _ in range(arguments.runs + 1)]
        warm = [[command for command in run if fnmatchcase(command["name"], arguments.only)] for run in warm]
        theirs = min(sum(command["seconds"] for command in run) for run in warm)
        verdicts = [command["verdict"] for command in warm[0]]
        if not verdicts or not set(verdicts) <= {"sat", "unsat"}:
            print(f"{case.name}: left out, since the Analyzer lacks a verdict")
            continue
        if theirs < arguments.least:
            continue
        report, ours = run_assay(arguments, case)
        if [test["verdict"] for test in report.get("tests", [])] != verdicts:
            print(f"{case.name}: left out, since the verdicts differ")
            disagreements += 1
            continue
        ratios.append(ours / theirs)
        print(f"{case.name}: Assay {ours:.3f} s, the Analyzer {theirs:.3f} s, ratio {ratios[-1]:.2f}", flush=True)
    if not ratios:
        raise SystemExit("No model was timed.")
    ratios.sort()
    print(
        f"\nOf {len(ratios)} ratios: geometric mean {statistics.geometric_mean(ratios):.2f}, "
        f"90th percentile {ratios[int(0.9 * len(ratios))]:.2f}, worst {ratios[-1]:.2f}"
    )
    raise SystemExit(disagreements > 0)


if __name__ == "__main__":
    main()
