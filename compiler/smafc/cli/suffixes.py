"""What the ending of a file's name promises that it holds."""

from __future__ import annotations

from pathlib import Path

from smafc.cli.common import UsageError
from smafc.media import audio
from smafc.pipeline.renderings import RENDERINGS

# The kinds that smafc writes have the names that targets and commands know them by.
SUFFIXES = {
    "smaf": (".mmf", ".spf"),
    "midi": (".mid", ".midi", ".kar", ".smf", ".rmi"),
    "song": (".song", ".j2"),
    "html": (".html", ".htm"),
    "XF side": (".xih", ".xkm"),
    "RTTTL": (".rtttl", ".rtx", ".rtl"),
    "ringtone": (".imy", ".mld", ".xmf", ".mxmf"),
    "audio": (*audio.SUFFIXES, *audio.FFMPEG_SUFFIXES, ".au", ".caf", ".mp2"),
    "video": (".avi", ".mov", ".mpg", ".cdg"),
    "lyrics": (".lrc", ".srt", ".vtt", ".ass"),
    "notation": (".musicxml", ".mxl", ".mscz", ".abc", ".ly"),
    "picture": (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".svg", ".webp"),
    "document": (".pdf", ".json", ".xml", ".yaml", ".yml", ".zip"),
}
KIND_OF = {suffix: kind for kind, suffixes in SUFFIXES.items() for suffix in suffixes}
WRITTEN_KINDS = {
    "smaf": "a SMAF file",
    "midi": "a MIDI file",
    "song": "song text",
    "html": "a web page",
    "depfile": "a depfile",
}


def check_rendered_suffix(path: Path, target: str) -> None:
    """Each rendered target has one suffix, and no other well-known one will do."""
    suffix, rendering = path.suffix.lower(), RENDERINGS[target]
    if suffix != rendering.suffix and suffix in KIND_OF:
        raise UsageError(
            f'"{path}" would hold {rendering.description}, which is not what {suffix} stands for;'
            f" end it in {rendering.suffix}"
        )


def check_suffix(path: Path, kind: str) -> None:
    """Refuse the name of another well-known format. Any other name is the user's affair."""
    suffix = path.suffix.lower()
    if KIND_OF.get(suffix, kind) != kind:
        usual = ".d" if kind == "depfile" else SUFFIXES[kind][0]
        raise UsageError(
            f'"{path}" would hold {WRITTEN_KINDS[kind]}, which is not what {suffix} stands for;'
            f" end it in {usual}"
        )
