"""Imports and builds each MusicXML score in some folders, and compares the notes with a list.

    python benchmarks/scores.py FOLDER...

NAME.notes.json, if it stands beside a score, lists [onset, key] for each note that is struck. An
onset is in 24ths of a quarter note from the first note, and a unison counts once. Whatever is
played after the list's last onset, such as a further verse, is not compared.
It needs mido (pip install ".[test]").
"""

import argparse
import io
import json
import sys
import tempfile
from collections import Counter
from pathlib import Path

import mido

import smafc
from smafc.pipeline.importing import import_file
from smafc.source.diagnostics import Report

SUFFIXES = (".mxl", ".musicxml", ".xml")
STEPS_IN_A_QUARTER = 24
Struck = set[tuple[int, int]]


def struck(data: bytes) -> Struck:
    file = mido.MidiFile(file=io.BytesIO(data))
    now, notes = 0, []
    for message in mido.merge_tracks(file.tracks):
        now += message.time
        if message.type == "note_on" and message.velocity:
            notes.append((now, message.note))
    step = file.ticks_per_beat / STEPS_IN_A_QUARTER
    return {(round((tick - notes[0][0]) / step), key) for tick, key in notes}


def difference(found: Struck, expected: Struck) -> str:
    last = max(onset for onset, _ in expected)
    found = {note for note in found if note[0] <= last}
    if found == expected:
        return ""
    missing, extra = expected - found, found - expected
    return f"{len(missing)} missing and {len(extra)} extra, from {min(missing | extra)}"


def check(path: Path, folder: Path) -> tuple[str, str]:
    """The outcome, and what went wrong."""
    source, report = folder / "score.song", Report()
    with report.catching():
        source.write_bytes(import_file(path, source, 0, report)[source])
    if report.failed:
        return "refused", next(d.message for d in report.diagnostics if d.severity == "error")
    result = smafc.compile_file(source, "xf")
    if not result.ok:
        return "not built", next(d.message for d in result.diagnostics if d.severity == "error")
    listed = path.with_suffix(".notes.json")
    if not listed.exists():
        return "built", ""
    expected = {(onset, key) for onset, key in json.loads(listed.read_text())}
    wrong = difference(struck(result.data), expected)
    return ("other notes", wrong) if wrong else ("the same notes", "")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER")
    failed = False
    for folder in parser.parse_args().folders:
        outcomes: Counter[str] = Counter()
        for path in sorted(path for path in folder.rglob("*") if path.suffix in SUFFIXES):
            with tempfile.TemporaryDirectory() as scratch:
                outcome, reason = check(path, Path(scratch))
            outcomes[outcome] += 1
            if reason:
                failed = True
                print(f"{path.name}: {outcome}: {reason}")
        print(f"{folder}: {', '.join(f'{count} {name}' for name, count in outcomes.items())}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
