"""Finds the tunes in a file of RTTTL, and the one that the user wants."""

from __future__ import annotations

import re
from collections.abc import Iterator

from smafc.formats.reading import ReaderState
from smafc.source.diagnostics import Fault
from smafc.source.tuples import NamedTuple

LINE = re.compile(r"[^\r\n]+")
COMMENT = re.compile(r"(?m)^[ \t]*(?://|#(?![a-hA-H][0-9.]*[ \t]*(?:[,;]|\r?$)))[^\r\n]*")
NOTE = r"[0-9.#]{0,5}[a-hp][0-9.#_]{0,5}"
STARTS_WITH_NOTE = re.compile(rf"(?i)\s*{NOTE}\s*(?:[,;]|$)")
SETTINGS = re.compile(r"(?i)\b[dob]\s*=|:\s*:")
# On one line: a tune's last note, and then the name and the settings of another.
NEXT_IN_LINE = re.compile(
    rf"(?i)[:,;] *{NOTE}(?:[ \t]+|[,;] *+(?!{NOTE}[ \t]))"
    r"(?=[^:,;]{0,80}:[ \t]*(?:[dob][ \t]*=[^:]{0,80})?:)"
)
MOST_LISTED = 10


class Tune(NamedTuple):
    """Where one tune stands in the text."""

    name: str
    start: int
    settings_start: int
    notes_start: int  # after the last colon
    end: int


def without_comments(text: str) -> str:
    """Lines that start with // or # become spaces, so that positions stay as they are."""

    def blank(comment: re.Match[str]) -> str:
        is_tune = SETTINGS.search(comment.group()) and comment.group().count(":") > 1
        is_name = is_tune and re.match(r"\s*#\w", comment.group())  # such as #1 Hit
        return comment.group() if is_name else " " * len(comment.group())

    return COMMENT.sub(blank, text)


def find_tunes(text: str) -> list[Tune]:
    """There is at least one."""
    starts = [0, *_later_starts(text)]
    return [_tune(text, *span) for span in zip(starts, [*starts[1:], len(text)], strict=True)]


def _later_starts(text: str) -> Iterator[int]:
    """A tune may run over several lines. Once it has notes, a colon belongs to the next."""
    colons, has_notes = 0, False
    for line in LINE.finditer(text):
        own_colons = line.group().count(":")
        if own_colons and (has_notes or min(colons, own_colons) > 1):
            yield line.start()
            colons = 0
        colons += own_colons
        _, _, tail = line.group().rpartition(":")
        if own_colons:
            has_notes = False
        if colons and tail.strip() and not has_notes:
            has_notes = bool(STARTS_WITH_NOTE.match(tail)) or (colons > 1 and "=" not in tail)
        if own_colons > 3:
            after_name = text.index(":", line.start()) + 1
            yield from (m.end() for m in NEXT_IN_LINE.finditer(text, after_name, line.end()))


def _tune(text: str, start: int, end: int) -> Tune:
    heading, _, notes = text[start:end].rpartition(":")
    name, colon, settings = heading.rpartition(":")
    if not colon and "=" not in settings:
        name, settings = settings, ""
    settings_start = start + len(heading) - len(settings)
    return Tune(" ".join(name.split()), start, settings_start, end - len(notes), end)


def choose_tune(tunes: list[Tune], state: ReaderState) -> Tune:
    """By its number from 1, or else by its name in any case. The first, if none is asked for."""
    wanted = " ".join(state.tune.split())
    hint = f"choose with --tune NAME or NUMBER: {_listed(tunes)}"
    if not wanted:
        if len(tunes) > 1:
            others = "the other is" if len(tunes) == 2 else f"the other {len(tunes) - 1} are"
            message = f"the file has {len(tunes)} tunes: the first is read, and {others} left out"
            state.report.warning(state.at, message, hint)
        return tunes[0]
    by_number = {str(number): tune for number, tune in enumerate(tunes, 1)}
    if wanted in by_number:
        return by_number[wanted]
    named = [n for n, tune in by_number.items() if tune.name.casefold() == wanted.casefold()]
    if not named:
        raise Fault(state.at, f'the file has no tune "{wanted}"', hint)
    if len(named) > 1:
        message = f'{len(named)} tunes are called "{wanted}"'
        raise Fault(state.at, message, f"choose by number: {', '.join(named)}")
    return by_number[named[0]]


def _listed(tunes: list[Tune]) -> str:
    names = [f'{number} "{tune.name}"' for number, tune in enumerate(tunes[:MOST_LISTED], 1)]
    if len(tunes) > MOST_LISTED:
        names.append("and more, which smafc inspect lists")
    return ", ".join(names)
