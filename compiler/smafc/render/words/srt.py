"""SubRip, with a subtitle for each line."""

from __future__ import annotations

from smafc.render.job import Job
from smafc.render.words.timed import (
    WORD_JOINER,
    cues_of,
    is_duet,
    singer_color,
    widened,
    write_lines,
)

# Players obey HTML's tags and ASS's, and an arrow makes a line look like a pair of times.
MARKUP = r"[{}]|<(?=.*>)|(?<=--)>"


def write_srt(job: Job) -> None:
    cues = cues_of(job)
    shows_singers = is_duet(cues)
    lines = []
    for number, cue in enumerate(cues, 1):
        text = widened("".join(piece.shown for piece in cue.pieces), MARKUP, cue.at, job)
        text = text.replace("\\", "\\" + WORD_JOINER).strip()
        if cue.singer and shows_singers:
            text = f'<font color="#{singer_color(cue.singer).hex()}">{text}</font>'
        lines += [str(number), f"{_time(cue.start)} --> {_time(cue.end)}", text, ""]
    write_lines(lines, job)


def _time(ms: float) -> str:
    seconds, thousandths = divmod(round(ms), 1000)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02},{thousandths:03}"
