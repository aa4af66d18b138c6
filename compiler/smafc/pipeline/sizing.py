"""Where a file's bytes go, and the least harmful way to make it fit."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from smafc.lower.build import PASSES, Build, Files
from smafc.pipeline import readers
from smafc.pipeline.targets import TARGETS
from smafc.score.listing import ChunkSize
from smafc.score.sounds import Sample
from smafc.source.diagnostics import Fault, Report

# From the least harmful on: a tolerance in ms, or the highest rate of a sample in Hz.
STEPS: list[dict[str, Any]] = [
    *({"tolerance": ms} for ms in (2.5, 5, 10)),
    *({"highest_rate": hz} for hz in (32000, 24000, 20000, 16000, 14000, 12000, 10000, 8000)),
    *({"tolerance": ms} for ms in (20, 25)),
    *({"highest_rate": hz} for hz in (7000, 6000, 5000, 4000)),
]


def chunk_sizes(data: bytes) -> list[ChunkSize]:
    return readers.read(Path(), data, Report()).listing.chunks


def _attempt(build: Build) -> bytes | None:
    """What it would give, with nothing said."""
    report = Report()
    with report.catching():
        data = TARGETS[build.target].write(build._replace(report=report))[""]
        return None if report.failed else data
    return None


def savings(build: Build) -> dict[str, int]:
    """The bytes that each pass saves, when they are turned on one after another."""
    names = [name for name in PASSES if name in build.passes]
    build = build._replace(max_bytes=build.max_bytes or 2**32)
    sizes = [
        len(_attempt(build._replace(passes=frozenset(names[:i]))) or b"")
        for i in range(len(names) + 1)
    ]
    return {
        name: sizes[i] - sizes[i + 1]
        for i, name in enumerate(names)
        if sizes[i] and sizes[i] != sizes[i + 1]
    }


def fit(build: Build) -> tuple[Build, Files]:
    """Builds within `build.max_bytes`, and says what that cost."""
    assert build.max_bytes
    files = TARGETS[build.target].write(build)
    if len(files[""]) <= build.max_bytes or build.report.failed:
        return build, files
    sampled = any(
        isinstance(note.sound, Sample) for part in build.score.parts for note in part.notes
    )
    best, data = build, files[""]
    for step in STEPS if TARGETS[build.target].suffix == ".mmf" else ():
        if step.get("tolerance", 99) > build.tolerance and (sampled or "tolerance" in step):
            trial = best._replace(**step)
            if (smaller := _attempt(trial)) and len(smaller) < len(data):
                best, data = trial, smaller
            if len(data) <= build.max_bytes:
                break
    else:
        message = (
            f"the file does not fit in {build.max_bytes:,} bytes: at best it has {len(data):,}"
        )
        raise Fault(build.score.at, message, f"the most room goes to {_largest(chunk_sizes(data))}")
    # A lower rate may have made room for the timing that was given up before it.
    exact = best._replace(tolerance=build.tolerance)
    if exact != best and (again := _attempt(exact)) and len(again) <= build.max_bytes:
        best, data = exact, again
    given_up = [f"events move by up to {best.tolerance:g} ms and ramps are thinner"] * (
        best.tolerance != build.tolerance
    )
    given_up += [f"samples have at most {best.highest_rate:,} Hz"] * bool(best.highest_rate)
    build.report.note(
        build.score.at, f"to fit in {build.max_bytes:,} bytes, {', and '.join(given_up)}"
    )
    return best, {"": data}


def _largest(chunks: list[ChunkSize]) -> str:
    meanings = {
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
    leaves = [
        c
        for c, after in zip(chunks, [*chunks[1:], None], strict=True)
        if not after or after.depth <= c.depth
    ]
    texts = []
    for chunk in sorted(leaves, key=lambda chunk: -chunk.size)[:3]:
        meaning = next(
            (f"{text}, " for name, text in meanings.items() if chunk.name.startswith(name)), ""
        )
        texts.append(f"{chunk.name} ({meaning}{chunk.size:,} bytes)")
    return ", ".join(texts)
