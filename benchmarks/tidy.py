"""Imports each file with --tidy, and measures how short the text is and how true to the file.

    python benchmarks/tidy.py FOLDER_OR_FILE... [--refcheck PATH] [--every N] [--keep FOLDER]

Characters are counted without spaces, comments, strings and FM operators, and each step of a drum
grid counts as half. A note is kept if the text, built again, has one within 50 ms of it on the same
key, channel and instrument. Files with fewer than 100 notes are passed over.

PATH is an independent reader that Python can run, with the command `json`. Without it mido reads
the notes, so only MIDI files are measured.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import NamedTuple

import mido

import smafc
from smafc.pipeline.importing import import_file
from smafc.pipeline.inspecting import summary
from smafc.source.diagnostics import Fault, Report
from smafc.source.files import write_files

FEWEST_NOTES = 100
NEAR_MS = 50
STRING_OR_COMMENT = re.compile(r'"(?:\\.|[^"\\])*"|//.*')
OPERATOR = re.compile(r"\bop\w*\s*\d*\s*\{[^}]*\}")
GRID = re.compile(r"\bgrid\b[^{]*\{([^}]*)\}")

Starts = dict[tuple[int, int, int], list[float]]  # in ms, by channel, key and program


class Measure(NamedTuple):
    """What one file came to."""

    notes: int
    characters: float  # for each note
    kept: float  # the share of the notes
    seconds: float


def starts_by_mido(path: Path) -> Starts:
    starts: Starts = defaultdict(list)
    programs, ms = [0] * 16, 0.0
    for message in mido.MidiFile(path, clip=True):
        ms += 1000 * message.time
        if message.type == "program_change":
            programs[message.channel] = message.program
        elif message.type == "note_on" and message.velocity:
            starts[message.channel, message.note, programs[message.channel]].append(ms)
    return starts


def starts_of(path: Path, refcheck: Path | None) -> Starts:
    if not refcheck:
        return starts_by_mido(path)
    command = [sys.executable, refcheck, "json", path]
    answer = subprocess.run(command, capture_output=True, encoding="utf-8").stdout
    starts: Starts = defaultdict(list)
    for note in json.loads(answer)["notes"] if answer.startswith("{") else []:
        starts[note["channel"], note["key"], note["program"]].append(note["start"])
    return starts


def count_kept(old: Starts, new: Starts) -> int:
    """Each new note stands for one old note at most."""
    kept = 0
    for sound, times in old.items():
        waiting = sorted(new.get(sound, []), reverse=True)
        for ms in sorted(times):
            while waiting and waiting[-1] < ms - NEAR_MS:
                waiting.pop()
            if waiting and waiting[-1] <= ms + NEAR_MS:
                waiting.pop()
                kept += 1
    return kept


def count_characters(text: str) -> float:
    steps = 0
    for body in GRID.findall(text):
        rows = re.findall(r'"([^"]*)"', body)
        steps += sum(len(re.sub(r"[\s|]", "", row)) for row in rows)
    counted = OPERATOR.sub("", STRING_OR_COMMENT.sub("", text))
    return len("".join(counted.split())) + steps / 2


def measure(path: Path, folder: Path, refcheck: Path | None) -> Measure | None:
    old = starts_of(path, refcheck)
    notes = sum(map(len, old.values()))
    if notes < FEWEST_NOTES:
        return None
    source = folder / f"{path.stem}.song"
    began = time.process_time()
    files = import_file(path, source, 0, Report(), tidy=True)
    seconds = time.process_time() - began
    write_files(files)
    is_smaf = path.suffix.lower() == ".mmf"
    result = smafc.compile_file(source, summary(path, Report())["target"] if is_smaf else "smf")
    kept = 0
    if result.ok:
        built = source.with_suffix(".tidy.mmf" if is_smaf else ".tidy.mid")
        result.write(built)
        kept = count_kept(old, starts_of(built, refcheck))
    else:
        print(next(found for found in result.diagnostics if found.severity == "error"))
    return Measure(notes, count_characters(files[source].decode()) / notes, kept / notes, seconds)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--refcheck", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take only every Nth file")
    parser.add_argument("--keep", type=Path, help="a folder for the texts and what they build")
    options = parser.parse_args()
    suffixes = (".mid", ".kar", ".mmf") if options.refcheck else (".mid", ".kar")
    found = (path for given in options.paths for path in [given, *sorted(given.rglob("*"))])
    paths = [path for path in found if path.suffix.lower() in suffixes][:: options.every]
    measures = []
    print(" notes  characters    kept  seconds")
    with tempfile.TemporaryDirectory() as scratch:
        for path in paths:
            try:
                one = measure(path, options.keep or Path(scratch), options.refcheck)
            except Fault as fault:
                print(f"{path.name}: {fault.message}")
                continue
            if one:
                measures.append(one)
                figures = f"{one.characters:11.2f} {one.kept:7.1%} {one.seconds:8.2f}"
                print(f"{one.notes:6} {figures}  {path.name}", flush=True)
    if not measures:
        parser.error(f"no file has {FEWEST_NOTES} notes")
    characters = median(one.characters for one in measures)
    kept = [one.kept for one in measures]
    print(f"{len(measures)} files: a median of {characters:.2f} characters a note")
    print(f"within {NEAR_MS} ms: a median of {median(kept):.1%}, and at least {min(kept):.1%}")
    return int(characters > 3.5 or median(kept) < 0.99 or min(kept) < 0.95)


if __name__ == "__main__":
    sys.exit(main())
