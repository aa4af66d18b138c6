"""Rebuilds real ringtones with no audible change, and compares the sizes with the originals.

    python benchmarks/size.py FOLDER... [-O2] [--refcheck PATH]

With PATH, an independent reader that Python can run, each result is also checked to sound the same.
With -O2, the MA-3 files need only be the same to the chip.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import smafc
from smafc.pipeline.inspecting import summary
from smafc.pipeline.sizing import chunk_sizes
from smafc.source.diagnostics import Report

ENOUGH_NOTES = 100
SEQUENCES = ("Mtsq", "Atsq", "SEQU")


class Rebuilt(NamedTuple):
    group: str
    notes: int
    sequence: float  # as a share of the original's
    file: float
    same: bool


def sequence_bytes(data: bytes) -> int:
    return sum(chunk.size for chunk in chunk_sizes(data) if chunk.name in SEQUENCES)


def rebuild(refcheck: Path | None, level: int, path: Path) -> Rebuilt:
    found, old = summary(path, Report()), path.read_bytes()
    new, same = smafc.compile_file(path, found["target"], optimize=level).data, True
    if refcheck:
        with tempfile.NamedTemporaryFile(suffix=".mmf") as file:
            Path(file.name).write_bytes(new)
            command = [sys.executable, "-B", refcheck, "same", path, file.name, "--ms", "0"]
            if level == 2 and found["target"] == "ma3":
                command.append("--chip")
            same = not subprocess.run(command, capture_output=True).returncode
    compressed = found["target"] == "ma3" and old[old.index(b"MTR\5") + 8] == 1
    notes = sum(part["notes"] for part in found["parts"])
    group = found["target"] + ", compressed" * compressed
    return Rebuilt(
        group, notes, sequence_bytes(new) / sequence_bytes(old), len(new) / len(old), same
    )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--refcheck", type=Path)
    parser.add_argument("-O", dest="level", type=int, choices=[0, 1, 2], default=1)
    options = parser.parse_args()
    paths = sorted(path for folder in options.folders for path in folder.glob("*.mmf"))
    groups: dict[str, list[Rebuilt]] = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for path, result in zip(
            paths, pool.map(partial(rebuild, options.refcheck, options.level), paths), strict=True
        ):
            groups[result.group].append(result)
            if result.file > 1 or not result.same:
                print(
                    f"{path}: {result.file:.3f} of its"
                    f" size{'' if result.same else ', and it sounds different'}"
                )
    for name, results in sorted(groups.items()):
        long = [result for result in results if result.notes >= ENOUGH_NOTES] or results
        print(
            f"{name}: {len(results)} files, {sum(r.file > 1 for r in results)} grew,"
            f" {sum(r.sequence < 1 for r in results)} have a smaller sequence. Of the {len(long)}"
            f" with {ENOUGH_NOTES} notes or more, the median sequence is"
            f" {statistics.median(r.sequence for r in long):.3f} and the median file"
            f" {statistics.median(r.file for r in long):.3f} of the original."
        )
    return int(not all(result.same for results in groups.values() for result in results))


if __name__ == "__main__":
    sys.exit(main())
