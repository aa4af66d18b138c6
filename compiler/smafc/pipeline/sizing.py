"""Where a file's bytes go, and the least harmful way to make it fit."""

from __future__ import annotations

from itertools import pairwise, zip_longest
from pathlib import Path

from smafc.lower.build import MAIN_FILE, Build, Files, Trial
from smafc.optimize import passes
from smafc.optimize.time_base import LONG_TICKS
from smafc.pipeline import readers, targets
from smafc.score.listing import ChunkSize
from smafc.score.parts import Program
from smafc.score.song import Score
from smafc.score.sounds import Drum, Sample
from smafc.source.diagnostics import Fault, Report, counted
from smafc.source.tuples import NamedTuple


class Concession(NamedTuple):
    """One thing to give up for the sake of size."""

    for_chip: bool = False  # Values need only be the same to the MA-3, as with -O2.
    long_ticks: bool = False
    tolerance: float | None = None  # ms
    highest_rate: int | None = None  # Hz


# From the least harmful on.
CONCESSIONS = [
    Concession(for_chip=True),
    Concession(long_ticks=True),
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
    """Empty for a file that is past the readers' limits, which is no reason to fail its build."""
    with Report().catching():
        return readers.read(Path(), data, Report()).listing.chunks
    return []


def _attempt(build: Build) -> Trial:
    return build.attempt(lambda trial: targets.write(trial)[MAIN_FILE])


def savings(build: Build) -> dict[str, int]:
    """The bytes that each pass saves, when they are turned on one after another."""
    names = [name for name in passes.NAMES if name in build.passes]
    build = build._replace(max_bytes=build.max_bytes or ANY_SIZE)
    sizes = []
    for count in range(len(names) + 1):
        sizes.append(len(_attempt(build._replace(passes=frozenset(names[:count]))).data))
    steps = zip(names, pairwise(sizes), strict=True)
    return {
        name: before - after
        for name, (before, after) in steps
        if before and after and before != after
    }


def fit(build: Build, max_bytes: int) -> tuple[Build, Files]:
    """Builds within `max_bytes`, and says what that cost."""
    if not build.target.can_shrink:
        files = targets.write(build)
        if len(files[MAIN_FILE]) > max_bytes and not build.report.failed:
            raise _too_large(files[MAIN_FILE], max_bytes, build)
        return build, files
    best, trial = build, _attempt(build)
    if len(trial.data) > max_bytes:
        best, trial = _concede(build, trial, max_bytes)
    build.report.adopt(trial.report)
    if len(trial.data) > max_bytes:
        raise _too_large(trial.data, max_bytes, build)
    if given_up := _given_up(build, best):
        message = f"to fit in {max_bytes:,} bytes, {', and '.join(given_up)}"
        build.report.note(build.score.at, message)
    return best, {MAIN_FILE: trial.data}


def _has_pcm_waves(score: Score) -> bool:
    """Whether a PCM voice leaves its rate to the target."""
    voices = [s.voice for part in score.parts for s in part.settings if isinstance(s, Program)]
    voices += (n.sound.voice for p in score.parts for n in p.notes if isinstance(n.sound, Drum))
    return any(v and v.pcm and v.pcm.recording and v.pcm.rate is None for v in voices)


def _concede(build: Build, kept: Trial, max_bytes: int) -> tuple[Build, Trial]:
    """Keeps each concession that helps, until the file fits or there are no more."""
    notes = (note for part in build.score.parts for note in part.notes)
    has_samples = any(isinstance(note.sound, Sample) for note in notes)
    has_waves = has_samples or _has_pcm_waves(build.score)
    may_round = build.target.name in passes.CHIP and build.passes == passes.LEVELS[1]
    best = build
    for concession in CONCESSIONS:
        if concession.for_chip and may_round:
            looser = best._replace(passes=passes.LEVELS[2])
        elif concession.long_ticks:
            looser = best._replace(long_ticks=True)
        elif concession.tolerance and concession.tolerance > build.tolerance:
            looser = best._replace(tolerance=concession.tolerance)
        elif concession.highest_rate and has_waves:
            looser = best._replace(highest_rate=concession.highest_rate)
        else:
            continue
        trial = _attempt(looser)
        if trial.data and len(trial.data) < len(kept.data):
            best, kept = looser, trial
        if len(kept.data) <= max_bytes:
            return _take_back(build, best, kept, max_bytes)
    return best, kept


def _take_back(build: Build, best: Build, kept: Trial, limit: int) -> tuple[Build, Trial]:
    """A lower rate may have made room for what was given up before it."""
    if not best.highest_rate:
        return best, kept
    exact = best._replace(tolerance=build.tolerance)
    short_ticks = exact._replace(long_ticks=False)
    steps = [short_ticks, exact]
    if best.passes != build.passes:
        steps.insert(0, short_ticks._replace(passes=build.passes))
    for stricter in steps:
        trial = _attempt(stricter)
        if trial.data and len(trial.data) <= limit:
            return stricter, trial
    return best, kept


def _given_up(build: Build, best: Build) -> list[str]:
    given_up = []
    if best.passes != build.passes:
        given_up.append("values are rounded as the MA-3 itself rounds them (-O2)")
    if best.long_ticks:
        given_up.append(LONG_TICKS)
    if best.tolerance != build.tolerance:
        given_up.append(f"events move by up to {best.tolerance:g} ms and ramps are thinner")
    if best.highest_rate:
        given_up.append(f"samples have at most {best.highest_rate:,} Hz")
    return given_up


def _too_large(data: bytes, max_bytes: int, build: Build) -> Fault:
    message = f"the file does not fit in {max_bytes:,} bytes: at best it has {len(data):,}"
    chunks = chunk_sizes(data)
    hint = f"the most room goes to {_largest(chunks)}" if chunks else ""
    return Fault(build.score.at, message, hint)


def _largest(chunks: list[ChunkSize]) -> str:
    leaves = [
        chunk
        for chunk, following in zip_longest(chunks, chunks[1:])
        if following is None or following.depth <= chunk.depth
    ]
    leaves.sort(key=lambda chunk: -chunk.size)
    return ", ".join(map(_describe, leaves[:3]))


def _describe(chunk: ChunkSize) -> str:
    size = counted(chunk.size, "byte")
    for name, contents in CHUNK_CONTENTS.items():
        if chunk.name.startswith(name):
            return f"{chunk.name} ({contents}, {size})"
    return f"{chunk.name} ({size})"
