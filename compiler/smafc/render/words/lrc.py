"""LRC, with a time for each line and each syllable."""

from __future__ import annotations

from smafc.render.job import Job
from smafc.render.words.timed import Cue, cues_of, is_duet, widened, write_lines

MARKUP = r"[\[\]<>]"
TAGS = {"title": "ti", "artist": "ar"}
SINGER_LABELS = {"male": "M: ", "female": "F: ", "mixed": "D: ", "chorus": "D: "}


def write_lrc(job: Job) -> None:
    cues = cues_of(job)
    lines = [
        f"[{TAGS[name]}:{widened(text, MARKUP, job.source.at, job)}]"
        for name, text in job.tags.items()
    ]
    labels = SINGER_LABELS if is_duet(cues) else {}
    for cue in cues:
        if cue.singer and cue.singer not in SINGER_LABELS:
            job.report.lost(cue.at, job.target, f"the singer {cue.singer}")
        lines.append(f"[{_time(cue.start)}]{labels.get(cue.singer, '')}{_syllables(cue, job)}")
    write_lines(lines, job)


def _syllables(cue: Cue, job: Job) -> str:
    text = ""
    for piece in cue.pieces:
        text += f"<{_time(piece.start)}>{widened(piece.shown, MARKUP, piece.syllable.at, job)}"
    return f"{text}<{_time(cue.pieces[-1].end)}>"


def _time(ms: float) -> str:
    seconds, hundredths = divmod(round(ms / 10), 100)
    return f"{seconds // 60:02}:{seconds % 60:02}.{hundredths:02}"
