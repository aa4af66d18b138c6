"""Takes every file in a folder through text and back, and counts those that sound the same.

    python benchmarks/round_trip.py FOLDER [--refcheck PATH]

PATH is an independent reader that Python can run, with the commands `same A B --ms N` and `json`.
Without it smafc's own reader compares the notes' keys and onsets, which is a weaker check.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from bisect import bisect_left, bisect_right
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import smafc
from smafc.lower.phone_controls import DRUM_KEYS
from smafc.pipeline import readers
from smafc.pipeline.importing import import_file
from smafc.pipeline.inspecting import summary
from smafc.source.diagnostics import Fault, Report
from smafc.source.files import write_files

SMAF, MIDI = (".mmf", ".spf"), (".mid", ".kar", ".rmi")


def reader(refcheck: Path, *arguments: object) -> str:
    command = [sys.executable, "-B", refcheck, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8").stdout


def onsets(path: Path, phone: bool) -> list[tuple[int, float]]:
    score = readers.read(path, path.read_bytes(), Report()).score
    return sorted(
        (min(note.key, 128), float(score.tempo_map.ms(note.time)))
        for part in score.parts
        for note in part.notes
        if note.velocity and not (phone and part.drums and note.key not in DRUM_KEYS)
    )


def unmatched(these: list[tuple[int, float]], those: list[tuple[int, float]], ms: float) -> int:
    return sum(
        bisect_left(those, (key, time - ms)) == bisect_right(those, (key, time + ms))
        for key, time in these
    )


def difference(refcheck: Path | None, original: Path, built: Path, ms: float) -> str:
    if not refcheck:
        old, new = (onsets(path, built.suffix == ".mmf") for path in (original, built))
        count = unmatched(old, new, ms) + unmatched(new, old, ms)
        return f"{count} notes differ" * bool(count)
    lines = reader(refcheck, "same", original, built, "--ms", ms).splitlines()
    if lines[-1] == "0 differences":
        return ""
    if built.suffix == ".mmf" and original.suffix.lower() not in SMAF and "REFUSED" not in lines[0]:
        # Drum keys outside 13 to 91 are left out of SMAF, so that many differences are meant.
        notes = json.loads(reader(refcheck, "json", original))["notes"]
        if lines[-1] == f"{sum(n['drum'] and not 13 <= n['key'] <= 91 for n in notes)} differences":
            return ""
    return f"{lines[-1]}; {lines[0]}"


def objects(refcheck: Path, path: Path) -> object:
    return json.loads(reader(refcheck, "json", path))["info"].get("graphics")


def check(refcheck: Path | None, path: Path) -> dict[str, str]:
    """What went wrong in each trial, or an empty text."""
    try:
        inspected = summary(path, Report())
    except Fault as fault:
        return {"inspected": fault.message}
    found, target = {"inspected": ""}, inspected["target"]
    trials = {"MIDI > text > ma3": ("ma3", 2.6), "MIDI > text > smf": ("smf", 1)}
    if "MA-7" in inspected["format"]:
        trials = {}  # No target writes it.
    elif target == "phrase":
        trials = {"Phrase > text > Phrase": (target, 0)}
    elif target.startswith("ma"):
        trials = {"SMAF > text > SMAF": (target, 0)}
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "tune.song")
        write_files(import_file(path, source, 0, Report()))
        for name, (target, ms) in trials.items():
            result, built = (
                smafc.compile_file(source, target),
                source.with_suffix(".mid" if target == "smf" else ".mmf"),
            )
            if not result.ok:
                found[name] = next(str(d) for d in result.diagnostics if d.severity == "error")
                continue
            result.write(built)
            found[name] = difference(refcheck, path, built, ms)
            if refcheck and not ms and b"GTR\0" in result.data and "REFUSED" not in found[name]:
                found["graphics objects"] = (
                    "" if objects(refcheck, path) == objects(refcheck, built) else "they differ"
                )
    return found


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--refcheck", type=Path)
    options = parser.parse_args()
    paths = sorted(p for p in options.folder.rglob("*") if p.suffix.lower() in SMAF + MIDI)
    tried, passed = Counter[str](), Counter[str]()
    with ProcessPoolExecutor() as pool:
        for path, found in zip(
            paths, pool.map(partial(check, options.refcheck), paths), strict=True
        ):
            for name, problem in found.items():
                tried[name] += 1
                passed[name] += not problem
                if problem:
                    print(f"{path}: {name}: {problem}")
    for name, count in tried.items():
        print(f"{name}: {passed[name]} of {count}")
    return int(passed != tried)


if __name__ == "__main__":
    sys.exit(main())
