#!/usr/bin/env python3
"""Puts the first fix of `assay fix` to the Analyzer, for each model of a manifest. ALLOY_JAR names its jar.

  intended    Does the fix mean what the `correct` model does, in the scope of the failing command?
  exercises   Does every command pass, by a fix within the `body` of the `suspect` that calls no answer?
  typos       Does the model compile with the fix, and mean what the `correct` one does?
"""

import argparse
import re
import tempfile
from collections import Counter
from pathlib import Path

from meaning import mean_the_same, scope_of
from runners import Case, Json, analyzer, as_read, assay, cases_of, parser_of, read, stage, write

# How the exercises name the teacher's answers.
ANSWER = re.compile(r"ok\b|repair", re.IGNORECASE)


def mended(text: str, fix: Json) -> str:
    for edit in sorted(fix["edits"], key=lambda edit: edit["start"], reverse=True):
        text = text[: edit["start"]] + as_read(edit["replacement"]) + text[edit["end"] :]
    return text


def ask_for_fixes(arguments: argparse.Namespace, case: Case, *options: str) -> Json:
    """The report on a copy of the model, once the correct model has answered the questions that are allowed."""
    with tempfile.TemporaryDirectory() as scratch:
        model = stage(case, read(case.path("model")), Path(scratch, "model"))
        answers = Path(scratch, "answers.als")
        words: list[str | Path] = ["fix", model, "--budget", arguments.budget, *options]
        report, _ = assay(arguments.binary, *words)
        given = ""
        for _ in range(arguments.questions):
            if not report.get("question"):
                break
            test = as_read(report["question"]["test"])
            [commands] = analyzer([(case, f"{read(case.path('correct'))}\n{test}")])
            if not commands or commands[-1]["verdict"] not in ("sat", "unsat"):
                break
            given += f"{test} expect {int(commands[-1]['verdict'] == 'sat')}\n"
            write(answers, given)
            report, _ = assay(arguments.binary, *words, "--tests", answers)
        return report


def intended(arguments: argparse.Namespace, case: Case) -> str:
    report = ask_for_fixes(arguments, case)
    if not report.get("fixes"):
        return "no fix"
    fix = report["fixes"][0]
    text = read(case.path("model"))
    failing = next(test for test in report["tests"] if not test["passed"])
    is_in_model = Path(failing["file"]).name == case.path("model").name
    scope = scope_of(text[failing["start"] : failing["end"]]) if is_in_model else ""
    is_meant = mean_the_same(case, read(case.path("correct")), mended(text, fix), scope)
    return f"{'intended' if is_meant else 'another'}, {'sure' if fix['confident'] else 'not sure'}"


def passes(command: Json) -> bool:
    wants_instance = not command["check"] if command["expect"] is None else command["expect"] > 0
    return bool(command["verdict"] == ("sat" if wants_instance else "unsat"))


def exercises(arguments: argparse.Namespace, case: Case) -> str:
    report = ask_for_fixes(arguments, case, "--suspect", case.fields["suspect"])
    if not report.get("fixes"):
        return "no fix"
    fix = report["fixes"][0]
    start, end = case.fields["body"]
    if any(edit["start"] < start or end < edit["end"] or ANSWER.search(edit["replacement"]) for edit in fix["edits"]):
        return "unfair"
    [commands] = analyzer([(case, mended(read(case.path("model")), fix))])
    return "confirmed" if len(commands) == case.fields["commands"] and all(map(passes, commands)) else "refuted"


def typos(arguments: argparse.Namespace, case: Case) -> str:
    report = ask_for_fixes(arguments, case)
    if not report.get("fixes"):
        return "no fix"
    text = mended(read(case.path("model")), report["fixes"][0])
    if analyzer([(case, text)]) == [[]]:
        return "does not compile"
    return "intended" if mean_the_same(case, read(case.path("correct")), text, "") else "another"


def main() -> None:
    graders = {grader.__name__: grader for grader in (intended, exercises, typos)}
    parser = parser_of(__doc__)
    parser.add_argument("kind", choices=graders)
    parser.add_argument("manifest", type=Path)
    parser.add_argument("--budget", default="10", metavar="SECONDS", help="for one search (10)")
    parser.add_argument("--questions", type=int, default=0, metavar="N", help="the most that the correct model answers")
    arguments = parser.parse_args()
    if arguments.questions and arguments.kind != "intended":
        parser.error("--questions goes only with `intended`")
    grades: Counter[str] = Counter()
    for case in cases_of(arguments, "suspect" if arguments.kind == "exercises" else "correct"):
        grade = graders[arguments.kind](arguments, case)
        grades[grade] += 1
        print(f"{case.name}: {grade}", flush=True)
    print(f"\nOf {grades.total()} models:")
    for grade, count in grades.most_common():
        print(f"{count:5}  {grade}")


if __name__ == "__main__":
    main()
