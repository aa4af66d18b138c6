"""Advanced SubStation Alpha, with a wipe across each syllable."""

from __future__ import annotations

from smafc.render.job import Job
from smafc.render.words.timed import (
    WORD_JOINER,
    Cue,
    Piece,
    cues_of,
    singer_color,
    widened,
    write_lines,
)
from smafc.source.position import Position

MARKUP = "[{}]"  # Only some players have an escape for these.
LEAD_IN = 100  # hundredths of a second that a line is shown before it is sung
BLACK = bytes(3)
SMALL, FULL_SIZE = r"{\fscx60\fscy60}", r"{\fscx100\fscy100}"
SCRIPT_INFO = [
    "ScriptType: v4.00+",
    "PlayResX: 1280",
    "PlayResY: 720",
    "WrapStyle: 0",
    "ScaledBorderAndShadow: yes",
]
EVENT_FORMAT = "Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text"


def write_ass(job: Job) -> None:
    cues = cues_of(job)
    styles = [_style(singer) for singer in dict.fromkeys(["", *(cue.singer for cue in cues)])]
    lines = ["[Script Info]"]
    if "title" in job.tags:
        lines.append(f"Title: {job.tags['title']}")
    lines += [*SCRIPT_INFO, "", "[V4+ Styles]", f"Format: {', '.join(styles[0])}"]
    lines += [f"Style: {','.join(map(str, style.values()))}" for style in styles]
    lines += ["", "[Events]", EVENT_FORMAT]
    lines += [_event(cue, job) for cue in cues]
    write_lines(lines, job)


def _style_name(singer: str) -> str:
    return singer or "Default"


def _style(singer: str) -> dict[str, object]:
    """Words wait in the secondary colour, which is the singer's, and are wiped to the primary."""
    return {
        "Name": _style_name(singer),
        "Fontname": "Arial",
        "Fontsize": 56,
        "PrimaryColour": _color(singer_color("wipe")),
        "SecondaryColour": _color(singer_color(singer)),
        "OutlineColour": _color(BLACK),
        "BackColour": _color(BLACK),
        "Bold": -1,
        "Italic": 0,
        "Underline": 0,
        "StrikeOut": 0,
        "ScaleX": 100,
        "ScaleY": 100,
        "Spacing": 0,
        "Angle": 0,
        "BorderStyle": 1,
        "Outline": 3,
        "Shadow": 0,
        "Alignment": 2,  # at the bottom, in the middle
        "MarginL": 40,
        "MarginR": 40,
        "MarginV": 40,
        "Encoding": 1,
    }


def _color(rgb: bytes) -> str:
    return f"&H00{rgb[::-1].hex().upper()}"


def _event(cue: Cue, job: Job) -> str:
    """Each length is the difference of two rounded times, so errors never add up."""
    shown_at = now = max(round(cue.start / 10) - LEAD_IN, 0)
    text = ""
    for piece in cue.pieces:
        start, end = max(round(piece.start / 10), now), max(round(piece.end / 10), now)
        if start > now:
            text += rf"{{\k{start - now}}}"
        text += rf"{{\kf{end - start}}}{_text(piece, job)}"
        now = end
    times = f"{_time(shown_at)},{_time(round(cue.end / 10))}"
    return f"Dialogue: 0,{times},{_style_name(cue.singer)},,0,0,0,,{text}"


def _text(piece: Piece, job: Job) -> str:
    at = piece.syllable.at
    ruby = SMALL + _escaped(piece.ruby, at, job) + FULL_SIZE if piece.ruby else ""
    return _escaped(piece.text, at, job) + ruby + _escaped(piece.after, at, job)


def _escaped(text: str, at: Position, job: Job) -> str:
    return widened(text, MARKUP, at, job).replace("\\", "\\" + WORD_JOINER)


def _time(time: int) -> str:
    seconds, hundredths = divmod(time, 100)
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}.{hundredths:02}"
