"""The targets, and which back end writes each."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from smafc.lower.build import Build, Files


class Target(NamedTuple):
    suffix: str
    description: str
    back_end: str  # Imported when it is used, since a build needs only one.

    def write(self, build: Build) -> Files:
        module, function = self.back_end.split(":")
        files: Files = getattr(import_module(f"smafc.{module}"), function)(build)
        return files


TARGETS = {
    "ma3": Target(".mmf", "SMAF Mobile Standard for MA-3 phones", "formats.smaf.write.file:write"),
    "ma5": Target(".mmf", "SMAF Mobile Standard for MA-5 phones", "formats.smaf.write.file:write"),
    "ma2": Target(
        ".mmf", "SMAF Handy Phone Standard for MA-2 phones", "formats.smaf.write.file:write"
    ),
    "smaf": Target(
        ".mmf",
        "whatever SMAF 3.05 allows, for no phone in particular",
        "formats.smaf.write.file:write",
    ),
    "xf": Target(".mid", "SMF format 0 with XF messages", "formats.midi.write.file:write_xf"),
    "smf": Target(
        ".mid", "SMF format 1 with plain lyric events", "formats.midi.write.file:write_tracks"
    ),
    "kar": Target(".kar", "Soft Karaoke", "formats.midi.write.file:write_tracks"),
}
DEFAULT_FOR = {".mmf": "ma3", ".mid": "xf", ".midi": "xf", ".kar": "kar"}


def output_stem(source: Path) -> str:
    """tune, for tune.song and for tune.song.j2."""
    return Path(source.stem).stem if source.suffix.lower() == ".j2" else source.stem
