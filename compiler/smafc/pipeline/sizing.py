"""Where a file's bytes go, and the least harmful way to make it fit."""

from __future__ import annotations

from itertools import pairwise, zip_longest
from pathlib import Path

from smafc.lower.build import MAIN_FILE, Build, Files
from smafc.optimize import passes
from smafc.pipeline import readers, targets
from smafc.score.listing import ChunkSize
from smafc.score.sounds import Sample
from smafc.source.diagnostics import Fault, Report
from smafc.source.tuples import NamedTuple


class Concession(NamedTuple):
    """One thing to give up for the sake of size."""

    tolerance: float | None = None  # ms
    highest_rate: int | None = None  # Hz


# From the least harmful on.
CONCESSIONS = [
    *(Concession(tolerance=ms) for ms in (2.5, 5, 10)),
    *(
        Concession(highest_rate=hz)
        for hz in (32000, 24000, 20000, 16000, 14000, 12000, 10000, 8000)
    ),
    *(Concession(tolerance=ms) for ms in (20, 25)),
    *(Concession(highest_rate=hz) for hz in (7000, 6000, 5000, 4000)),
]
CHUNK_CONTENTS = {
    "Mtsq": "notes",
    "Mtsu": "voices",
    "Mwa": "a sample",
    "Awa": "a sample",
    "Gsq": "the screen",
    "Gig": "a picture",
    "Gbm": "a picture",
    "Dch": "credits",
    "Mssq": "chords and bars",
    "MTrk": "notes",
}
ANY_SIZE = 2**32


def chunk_sizes(data: bytes) -> list[ChunkSize]:
    return readers.read(Path(), data, Report()).listing.chunks


def _attempt(build: Build) -> bytes | None:
    """What it would give, with nothing said."""
    report = Report()
    with report.catching():
        data = targets.write(build._replace(report=report))[MAIN_FILE]
        return None if report.failed else data
    return None


def savings(build: Build) -> dict[str, int]:
    """The bytes that each pass saves, when they are turned on one after another."""
    names = [name for name in passes.NAMES if name in build.passes]
    build = build._replace(max_bytes=build.max_bytes or ANY_SIZE)
    sizes = []
    for count in range(len(names) + 1):
        data = _attempt(build._replace(passes=frozenset(names[:count])))
        sizes.append(len(data or b""))
    steps = zip(names, pairwise(sizes), strict=True)
    return {name: before - after for name, (before, after) in steps if before and before != after}


def fit(build: Build, max_bytes: int) -> tuple[Build, Files]:
    """Builds within `max_bytes`, and says what that cost."""
    files = targets.write(build)
    if len(files[MAIN_FILE]) <= max_bytes or build.report.failed:
        return build, files
    best, data = _concede(build, files[MAIN_FILE], max_bytes)
    if len(data) > max_bytes:
        message = f"the file does not fit in {max_bytes:,} bytes: at best it has {len(data):,}"
        raise Fault(build.score.at, message, f"the most room goes to {_largest(chunk_sizes(data))}")
    if best.tolerance != build.tolerance:
        # A lower rate may have made room for the timing that was given up before it.
        exact = best._replace(tolerance=build.tolerance)
        again = _attempt(exact)
        if again and len(again) <= max_bytes:
            best, data = exact, again
    given_up = []
    if best.tolerance != build.tolerance:
        given_up.append(f"events move by up to {best.tolerance:g} ms and ramps are thinner")
    if best.highest_rate:
        given_up.append(f"samples have at most {best.highest_rate:,} Hz")
    build.report.note(build.score.at, f"to fit in {max_bytes:,} bytes, {', and '.join(given_up)}")
    return best, {MAIN_FILE: data}


def _concede(build: Build, data: bytes, max_bytes: int) -> tuple[Build, bytes]:
    """Keeps each concession that helps, until the file fits or there are no more."""
    if not build.target.can_shrink:
        return build, data
    notes = (note for part in build.score.parts for note in part.notes)
    has_samples = any(isinstance(note.sound, Sample) for note in notes)
    best = build
    for concession in CONCESSIONS:
        if concession.tolerance and concession.tolerance > build.tolerance:
            trial = best._replace(tolerance=concession.tolerance)
        elif concession.highest_rate and has_samples:
            trial = best._replace(highest_rate=concession.highest_rate)
        else:
            continue
        smaller = _attempt(trial)
        if smaller and len(smaller) < len(data):
            best, data = trial, smaller
        if len(data) <= max_bytes:
            break
    return best, data


def _largest(chunks: list[ChunkSize]) -> str:
    leaves = [
        chunk
        for chunk, following in zip_longest(chunks, chunks[1:])
        if following is None or following.depth <= chunk.depth
    ]
    leaves.sort(key=lambda chunk: -chunk.size)
    return ", ".join(map(_describe, leaves[:3]))


def _describe(chunk: ChunkSize) -> str:
    for name, contents in CHUNK_CONTENTS.items():
        if chunk.name.startswith(name):
            return f"{chunk.name} ({contents}, {chunk.size:,} bytes)"
    return f"{chunk.name} ({chunk.size:,} bytes)"
