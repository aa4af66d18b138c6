"""The targets: which back end writes each, and what it can do."""

from __future__ import annotations

from pathlib import Path

from smafc.lower.build import Build, Files, Target
from smafc.lower.marks import without_lost_marks
from smafc.pipeline.renderings import RENDERINGS, Rendering
from smafc.score import marks
from smafc.source.lazy import lazy

# A build needs only one back end.
write_smaf = lazy("smafc.formats.smaf.write.file:write")
write_xf = lazy("smafc.formats.midi.write.file:write_xf")
write_tracks = lazy("smafc.formats.midi.write.file:write_tracks")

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


_TARGETS = [
    _ringtone("ma3", "SMAF Mobile Standard for MA-3 phones"),
    _ringtone("ma5", "SMAF Mobile Standard for MA-5 phones"),
    _ringtone("ma2", "SMAF Handy Phone Standard for MA-2 phones"),
    _ringtone("smaf", "whatever SMAF 3.05 allows, for no phone in particular"),
    Target(
        "xf", ".mid", "SMF format 0 with XF messages", "midi", write_xf, XF_MARKS, xf_messages=True
    ),
    Target("smf", ".mid", "SMF format 1 with plain lyric events", "midi", write_tracks, SMF_MARKS),
    Target("kar", ".kar", "Soft Karaoke", "midi", write_tracks, SMF_MARKS, sings_text_events=True),
]
TARGETS = {target.name: target for target in _TARGETS}
ALL_TARGETS: dict[str, Target | Rendering] = {**TARGETS, **RENDERINGS}
DEFAULT_TARGET = "ma3"
DEFAULT_FOR = {".mmf": "ma3", ".mid": "xf", ".midi": "xf", ".kar": "kar"}


def write(build: Build) -> Files:
    return build.target.back_end(without_lost_marks(build))


def output_stem(source: Path) -> str:
    """tune, for tune.song and for tune.song.j2."""
    return Path(source.stem).stem if source.suffix.lower() == ".j2" else source.stem
