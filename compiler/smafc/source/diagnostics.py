"""Errors and warnings as data, and how they read."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

from smafc.source.position import Position

Severity = Literal["error", "warning", "note"]
EXCERPT_WIDTH = 120
MAX_DIAGNOSTICS = 200


class Diagnostic(NamedTuple):
    """One error, warning or note. `line` and `column` count from 1, and are 0 for a whole file."""

    severity: Severity
    message: str
    file: str
    line: int = 0
    column: int = 0
    source_line: str = ""
    hint: str = ""
    included_from: tuple[str, ...] = ()  # as "file:line", the nearest first

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}" if self.line else self.file
        lines = [f"{place}: {self.severity}: {self.message}"]
        gutter = " " * max(5, len(str(self.line)))
        if self.line:
            before, after = _excerpt(self.source_line, self.column - 1)
            lines.append(f"{self.line:5} | {before}{after}".rstrip())
            lines.append(f"{gutter} | {' ' * cell_width(printable(before))}^")
        lines += [f"{gutter} = {hint}" for hint in self.hint.split("\n") if hint]
        lines += [f"{gutter} = included from {place}" for place in self.included_from]
        return "\n".join(map(printable, lines))


class Fault(Exception):
    """A fault in the input. `Report.catching` turns it into a diagnostic."""

    def __init__(self, at: Position, message: str, hint: str = "") -> None:
        super().__init__(message)
        self.at, self.message, self.hint = at, message, hint


class Report:
    """Collects diagnostics. Music that plays many times is complained about once."""

    def __init__(self) -> None:
        self._found: dict[object, Diagnostic] = {}
        self.failed = False

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return sorted(self._found.values(), key=lambda d: (d.file, d.line, d.column))

    def error(self, at: Position, message: str, hint: str = "") -> None:
        self.failed = True
        self._add(("error", at.start), "error", at, message, hint)

    def warning(self, at: Position, message: str, hint: str = "", *, once: str = "") -> None:
        """Of all warnings that share a `once` key, only the first is kept."""
        self._add(once or (message, at.start), "warning", at, message, hint)

    def note(self, at: Position, message: str) -> None:
        self._add(message, "note", Position.whole(at.source), message, "")

    def lost(self, at: Position, target: str, what: str, hint: str = "") -> None:
        message = f"target {target} cannot carry {what}"
        self.warning(at, message, hint, once=message)

    @property
    def full(self) -> bool:
        """Nothing more would be shown, so there is no point in looking."""
        return None in self._found

    def fault(self, fault: Fault) -> None:
        self.error(fault.at, fault.message, fault.hint)

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Record a fault and carry on, so that one run finds all independent errors."""
        try:
            yield
        except Fault as fault:
            self.fault(fault)

    def _add(self, key: object, severity: Severity, at: Position, message: str, hint: str) -> None:
        if key in self._found:
            return
        if len(self._found) >= MAX_DIAGNOSTICS:
            if severity == "error":
                message = f"there are more errors; the limit is {MAX_DIAGNOSTICS} messages"
                self._found.setdefault(None, Diagnostic(severity, message, at.source.name))
            return
        if severity == "error" and not at.is_whole_file:
            hint = _about_the_word(at, message) or hint
        origin, chain, including = at.origin(), [], at.source.included_at
        while including:
            chain.append(f"{including.origin().source.name}:{including.line}")
            including = including.source.included_at
        if origin != at and origin.line_text != at.line_text:
            hint = (
                "the template wrote:"
                f" {''.join(_excerpt(at.line_text, at.column - 1)).strip()}\n{hint}".rstrip()
            )
        place = (
            (origin.line, origin.column, origin.line_text) if not at.is_whole_file else (0, 0, "")
        )
        message = message if len(message) < 400 else f"{message[:300]}...{message[-60:]}"
        self._found[key] = Diagnostic(
            severity, message, origin.source.name, *place, hint, tuple(chain)
        )


def _about_the_word(at: Position, message: str) -> str:
    """Whatever else is wrong with a word, a look-alike in it or an endless number is the cause."""
    word = "".join(at.source.text[at.offset : at.offset + 40].split()[:1])
    if re.search("[0-9]{13}", word) and word[0] != '"':
        return "the limit for a number is 12 digits"
    disguised = [
        c
        for c in word
        if not c.isascii()
        and (
            c in "−’‘´"
            or unicodedata.category(c) == "Cf"
            or unicodedata.normalize("NFKC", c).isascii()
        )
    ]
    return (
        odd_character(disguised[0])
        if disguised and word[0] not in '"“' and disguised[0] in message
        else ""
    )


def cell_width(text: str) -> int:
    """Terminal or screen cells: wide characters count double, combining ones not at all."""
    return sum(
        (
            0
            if unicodedata.category(c) in ("Mn", "Me")
            else 1 + (unicodedata.east_asian_width(c) in "WF")
        )
        for c in text
    )


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey or hide."""
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cf", "Cs", "Zl", "Zp") else c
        for c in text.replace("\t", "    ")
    )


def _excerpt(line: str, index: int) -> tuple[str, str]:
    before, after = line[:index], line[index:]
    if len(line) > EXCERPT_WIDTH:
        half = EXCERPT_WIDTH // 2
        before = "..." + before[-half:] if len(before) > half else before
        after = after[:half] + "..." if len(after) > half else after
    return before, after


def nearest(word: str, names: Iterable[str]) -> list[str]:
    """The known names that `word` most resembles, best first."""
    from difflib import get_close_matches

    spelt = {name.casefold(): name for name in names}
    word = word.casefold()[:100]
    close = get_close_matches(word, spelt, 3, 0.7)
    containing = [name for name in spelt if len(word) > 2 and word in name]
    found = close + containing or get_close_matches(word, spelt, 2, 0.6)
    return [spelt[name] for name in dict.fromkeys(found)][:3]


def suggest(word: str, names: Iterable[str], otherwise: str = "") -> str:
    """A hint for an unknown name: the nearest known ones, or all of a short list."""
    names = list(names)
    if close := nearest(word, names):
        return f"did you mean {listed(close)}?"
    return otherwise or (f"choose {listed(names)}" if 0 < len(names) <= 30 else "")


def listed(names: Iterable[str], joiner: str = "or") -> str:
    *most, last = (f'"{name}"' for name in names)
    return f"{', '.join(most)} {joiner} {last}" if most else last


def odd_character(text: str) -> str:
    """A hint that names the first character outside ASCII, which may look like one inside."""
    odd = next((c for c in text if not " " <= c <= "~"), "")
    return odd and f"it holds the character U+{ord(odd):04X} {unicodedata.name(odd, '')}".rstrip()


def where(other: Position, seen_from: Position) -> str:
    name = other.origin().source.name
    return f"on line {other.line}" + f" of {name}" * (name != seen_from.origin().source.name)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
