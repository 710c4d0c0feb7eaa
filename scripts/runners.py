"""What the scripts that measure Assay share: manifests, and running Assay and the Analyzer."""

import argparse
import json
import re
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SCRIPTS = Path(__file__).resolve().parent
ASSAY_PATIENCE_SECONDS = 600
ANALYZER_PATIENCE_SECONDS = 60

Json = dict[str, Any]


def read(path: Path) -> str:
    """A character for each byte, so that Assay's offsets apply and any file is written back as it was."""
    return path.read_bytes().decode("latin-1")


def write(path: Path, text: str) -> None:
    path.write_bytes(text.encode("latin-1"))


def as_read(text: str) -> str:
    """A string of a JSON report, as `read` would have it."""
    return text.encode().decode("latin-1")


@dataclass
class Case:
    """A line of a manifest."""

    fields: Json
    folder: Path

    @property
    def name(self) -> str:
        return str(self.fields["model"])

    @property
    def is_legacy(self) -> bool:
        return bool(self.fields.get("legacy"))

    def path(self, field: str) -> Path:
        return self.folder / str(self.fields[field])


def parser_of(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", type=Path, default=SCRIPTS.parent / "target/release/assay")
    parser.add_argument("--match", default="", metavar="REGEX", help="only the models with such a path")
    return parser


def cases_of(arguments: argparse.Namespace, needed: str) -> list[Case]:
    """Those that match and have the field that is needed."""
    if not arguments.binary.is_file():
        raise SystemExit(f"There is no {arguments.binary}. Run `cargo build --release`, or pass --binary.")
    try:
        rows = [json.loads(line) for line in arguments.manifest.read_text().splitlines() if line.strip()]
    except (OSError, ValueError) as error:
        raise SystemExit(f"{arguments.manifest} is no manifest: {error}") from error
    cases = [Case(row, arguments.manifest.parent) for row in rows if needed in row]
    cases = [case for case in cases if re.search(arguments.match, case.name)]
    if not cases:
        raise SystemExit(f"No line of {arguments.manifest} has `{needed}` and a model that matches.")
    return cases


def assay(binary: Path, *words: str | Path) -> tuple[Json, float]:
    """The JSON report, which is empty if there is none, and the wall time in seconds."""
    command = [binary.resolve(), *words, "--format", "json"]
    start = time.perf_counter()
    try:
        printed = subprocess.run(command, capture_output=True, check=False, timeout=ASSAY_PATIENCE_SECONDS).stdout
    except subprocess.TimeoutExpired:
        printed = b""
    seconds = time.perf_counter() - start
    return json.loads(printed or "{}"), seconds


def analyzer(texts: list[tuple[Case, str]]) -> list[list[Json]]:
    """The Analyzer's commands, with verdicts and times, for each text in the place of its case's model.

    A text that it rejects has none. Texts of one dialect share a process.
    """
    answers: dict[int, list[Json]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for is_legacy in (False, True):
            indices = [index for index, (case, _) in enumerate(texts) if case.is_legacy == is_legacy]
            if not indices:
                continue
            paths = [stage(*texts[index], Path(scratch, str(index))) for index in indices]
            options = ["--timeout", str(ANALYZER_PATIENCE_SECONDS), *(["--legacy"] if is_legacy else [])]
            done = subprocess.run([SCRIPTS / "analyzer", *options, *paths], capture_output=True, text=True, check=False)
            if done.returncode != 0:
                raise SystemExit(done.stderr.strip())
            for index, line in zip(indices, done.stdout.splitlines(), strict=True):
                answers[index] = json.loads(line).get("commands", [])
    return [answers[index] for index in range(len(texts))]


def stage(case: Case, text: str, folder: Path) -> Path:
    """Writes a text into a new folder, with the modules beside the case's model if it opens any."""
    model = case.path("model")
    if re.search(r"(?m)^\s*(private\s+)?open\s+(?!util/)", text):
        shutil.copytree(model.parent, folder)
    folder.mkdir(exist_ok=True)
    write(folder / model.name, text)
    return folder / model.name
