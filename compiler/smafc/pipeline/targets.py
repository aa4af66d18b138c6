"""The targets: which back end writes each, and what it can do."""

from __future__ import annotations

from pathlib import Path

from smafc.lower.build import Build, Files, Target
from smafc.lower.marks import without_lost_marks
from smafc.pipeline.renderings import RENDERINGS, Rendering
from smafc.score import marks
from smafc.score.limits import PORT_CHANNELS
from smafc.source.lazy import lazy

# A build needs only one back end.
write_smaf = lazy("smafc.formats.smaf.write.file:write")
write_phrase = lazy("smafc.formats.smaf.write.game_phrase:write")
write_xf = lazy("smafc.formats.midi.write.file:write_xf")
write_tracks = lazy("smafc.formats.midi.write.file:write_tracks")
within_channels = lazy("smafc.lower.channels:within_channels")
with_sweeps_as_bends = lazy("smafc.lower.sweeps:with_sweeps_as_bends")

SMAF_MARKS = frozenset({marks.Key, marks.Rehearsal, marks.Point, marks.Chord})
SMF_MARKS = frozenset({marks.Key, marks.Rehearsal, marks.Point, marks.Label})
XF_MARKS = SMF_MARKS | {marks.Chord, *marks.PRACTICE_NAMES}


def _ringtone(name: str, description: str) -> Target:
    return Target(
        name,
        ".mmf",
        description,
        "smaf",
        write_smaf,
        SMAF_MARKS,
        obeys_start_and_stop=True,
        can_shrink=True,
    )


_TARGETS = [  # A new one goes last, since the order is public.
    _ringtone("ma3", "SMAF Mobile Standard for MA-3 phones"),
    _ringtone("ma5", "SMAF Mobile Standard for MA-5 phones"),
    _ringtone("ma2", "SMAF Handy Phone Standard for MA-2 phones"),
    _ringtone("smaf", "whatever SMAF 3.05 allows, for no phone in particular"),
    Target(
        "xf", ".mid", "SMF format 0 with XF messages", "midi", write_xf, XF_MARKS, xf_messages=True
    ),
    Target("smf", ".mid", "SMF format 1 with plain lyric events", "midi", write_tracks, SMF_MARKS),
    Target("kar", ".kar", "Soft Karaoke", "midi", write_tracks, SMF_MARKS, sings_text_events=True),
    Target(
        "phrase",
        ".spf",
        "SMAF/Phrase, for the music and sounds of phone games",
        "smaf",
        write_phrase,
        frozenset({marks.Key, marks.Point}),
        obeys_start_and_stop=True,
        has_raw_pitch=True,
    ),
]
TARGETS = {target.name: target for target in _TARGETS}
ALL_TARGETS: dict[str, Target | Rendering] = {**TARGETS, **RENDERINGS}
DEFAULT_TARGET = "ma3"
DEFAULT_FOR = {".mmf": "ma3", ".spf": "phrase", ".mid": "xf", ".midi": "xf", ".kar": "kar"}


def write(build: Build) -> Files:
    has_sweeps = any(note.sweep for part in build.score.parts for note in part.notes)
    if has_sweeps and not build.target.has_raw_pitch:
        build = with_sweeps_as_bends(build)
    build = without_lost_marks(build)
    if any(part.channel >= PORT_CHANNELS for part in build.score.parts):
        build = within_channels(build)
    return build.target.back_end(build)


def output_stem(source: Path) -> str:
    """tune, for tune.song and for tune.song.j2."""
    return Path(source.stem).stem if source.suffix.lower() == ".j2" else source.stem
