"""Errors and warnings as data, and how they read."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal, Self

from smafc.source.lazy import lazy
from smafc.source.position import Position, first_word
from smafc.source.tuples import NamedTuple

Severity = Literal["error", "warning", "note"]
EXCERPT_WIDTH = 120
MAX_DIAGNOSTICS = 200
MAX_MESSAGE = 400  # characters
MAX_CHOICES = 30  # The names that a hint will list.

nearest: Callable[[str, Iterable[str]], list[str]] = lazy("smafc.source.spelling:nearest")


class _DiagnosticFields(NamedTuple):
    """The eight values that a diagnostic unpacks to."""

    severity: Severity
    message: str
    file: str
    line: int = 0
    column: int = 0
    source_line: str = ""
    hint: str = ""
    included_from: tuple[str, ...] = ()  # as "file:line", the nearest first


class Diagnostic(_DiagnosticFields):
    """One error, warning or note. Lines and columns count from 1, and are 0 for a whole file.

    Where it ends is kept beside the tuple, which callers unpack to eight values.
    """

    _end_line: int | None = None
    _end_column: int | None = None

    @property
    def end_line(self) -> int:
        """The line of its last character."""
        return self._end_line or self.line

    @property
    def end_column(self) -> int:
        """The column after its last character. Unless it was told more, it marks one."""
        if not self.line:
            return 0
        return self._end_column or self.column + 1

    def _replace(self, /, **changes: Any) -> Self:
        """A copy with other fields, or another `end_line` or `end_column`."""
        end_line = changes.pop("end_line", self._end_line)
        end_column = changes.pop("end_column", self._end_column)
        changed = super()._replace(**changes)
        changed._end_line, changed._end_column = end_line, end_column
        return changed

    __replace__ = _replace  # for copy.replace

    def __str__(self) -> str:
        gutter = " " * max(5, len(str(self.line)))
        if self.line:
            before, after = _excerpt(self.source_line, self.column - 1)
            lines = [
                f"{self.file}:{self.line}:{self.column}: {self.severity}: {self.message}",
                f"{self.line:5} | {before}{after}".rstrip(),
                f"{gutter} | {self._underline(before, after)}",
            ]
        else:
            lines = [f"{self.file}: {self.severity}: {self.message}"]
        lines += [f"{gutter} = {hint}" for hint in self.hint.split("\n") if hint]
        lines += [f"{gutter} = included from {place}" for place in self.included_from]
        return "\n".join(map(printable, lines))

    def _underline(self, before: str, after: str) -> str:
        """Only its first line is shown, so a longer stretch is marked to the end of that."""
        marked = after.rstrip()
        if self.end_line <= self.line:
            marked = marked[: max(self.end_column - self.column, 0)]
        indent = " " * cell_width(printable(before))
        return indent + "^" * max(cell_width(printable(marked)), 1)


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
        self.full = False  # Nothing more would be shown, so there is no point in looking.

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

    def advice(self, at: Position, message: str, hint: str) -> None:
        """A note about one place. Unlike a warning, it never fails a strict build."""
        self._add(message, "note", at, message, hint)

    def lost(self, at: Position, target: str, what: str, hint: str = "") -> None:
        message = f"target {target} cannot carry {what}"
        self.warning(at, message, hint, once=message)

    def fault(self, fault: Fault) -> None:
        self.error(fault.at, fault.message, fault.hint)

    def has_errors_in(self, file: str) -> bool:
        return any(d.file == file and d.severity == "error" for d in self._found.values())

    def withdraw(self, file: str) -> None:
        """Take back all that was said about a file, once one message can say it better."""
        self._found = {key: found for key, found in self._found.items() if found.file != file}
        self.full = self.full and len(self._found) >= MAX_DIAGNOSTICS

    def adopt(self, other: Report) -> None:
        """Takes over what a trial found, once its result is the one that is used."""
        self.failed |= other.failed
        self.full |= other.full
        self._found = other._found | self._found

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
        if len(self._found) < MAX_DIAGNOSTICS:
            self._found[key] = _diagnostic(severity, at, message, hint)
        elif severity == "error" and not self.full:
            self.full = True
            message = f"there are more errors; the limit is {MAX_DIAGNOSTICS} messages"
            self._found[message] = Diagnostic(severity, message, at.source.name)


def _diagnostic(severity: Severity, at: Position, message: str, hint: str) -> Diagnostic:
    if at.source.name_place and not at.is_whole_file:
        if place := at.source.name_place(at):
            message = f"{place}: {message}"
        at = Position.whole(at.source)
    if severity == "error" and not at.is_whole_file:
        hint = _about_the_word(at, message) or hint
    if len(message) >= MAX_MESSAGE:
        message = f"{message[:300]}...{message[-60:]}"
    origin = at.origin()
    if origin != at and origin.line_text != at.line_text:
        written = "".join(_excerpt(at.line_text, at.column - 1)).strip()
        hint = f"the template wrote: {written}\n{hint}".rstrip()
    diagnostic = Diagnostic(
        severity, message, origin.source.name, hint=hint, included_from=tuple(_includes(at))
    )
    if at.is_whole_file:
        return diagnostic
    return diagnostic._replace(
        line=origin.line,
        column=origin.column,
        source_line=origin.line_text,
        end_line=origin.last.line,
        end_column=origin.last.column + 1,
    )


def _includes(at: Position) -> Iterator[str]:
    """Each include that led to this place, the nearest first."""
    including = at.source.included_at
    while including:
        yield f"{including.origin().source.name}:{including.line}"
        including = including.source.included_at


def _about_the_word(at: Position, message: str) -> str:
    """Whatever else is wrong with a word, a look-alike in it or an endless number is the cause."""
    word = first_word(at.source.text[at.offset : at.offset + 40])
    if word.startswith('"'):
        return ""
    if re.search("[0-9]{13}", word):
        return "the limit for a number is 12 digits"
    look_alike = next(filter(_passes_for_ascii, word), None)
    if look_alike and look_alike in message and not word.startswith("“"):
        return odd_character(look_alike)
    return ""


def _passes_for_ascii(character: str) -> bool:
    """It is not ASCII, but looks like it or cannot be seen."""
    return not character.isascii() and (
        character in "−’‘´"
        or unicodedata.category(character) == "Cf"
        or unicodedata.normalize("NFKC", character).isascii()
    )


def cell_width(text: str) -> int:
    """Terminal or screen cells: wide characters count double, combining ones not at all."""
    return sum(map(_cells, text))


def _cells(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me"):
        return 0
    if unicodedata.east_asian_width(character) in ("W", "F"):
        return 2
    return 1


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey or hide."""
    return "".join(map(_visible, text.replace("\t", "    ")))


def _visible(character: str) -> str:
    if unicodedata.category(character) in ("Cc", "Cf", "Cs", "Zl", "Zp"):
        return character.encode("unicode_escape").decode()
    return character


def _excerpt(line: str, index: int) -> tuple[str, str]:
    """The line before the index and from it on, each cut short if the line is long."""
    before, after = line[:index], line[index:]
    if len(line) > EXCERPT_WIDTH:
        half = EXCERPT_WIDTH // 2
        if len(before) > half:
            before = "..." + before[-half:]
        if len(after) > half:
            after = after[:half] + "..."
    return before, after


def suggest(word: str, names: Iterable[str], otherwise: str = "") -> str:
    """A hint for an unknown name: the nearest known ones, or all of a short list."""
    names = list(names)
    if close := nearest(word, names):
        return f"did you mean {listed(close)}?"
    if not otherwise and 0 < len(names) <= MAX_CHOICES:
        return f"choose {listed(names)}"
    return otherwise


def listed(names: Iterable[str], joiner: str = "or") -> str:
    *most, last = (f'"{name}"' for name in names)
    if not most:
        return last
    return f"{', '.join(most)} {joiner} {last}"


def odd_character(text: str, holder: str = "it") -> str:
    """A hint that names the first character outside ASCII, which may look like one inside."""
    for character in text:
        if not " " <= character <= "~":
            name = unicodedata.name(character, "")
            return f"{holder} holds the character U+{ord(character):04X} {name}".rstrip()
    return ""


def where(other: Position, seen_from: Position) -> str:
    name = other.origin().source.name
    if name == seen_from.origin().source.name:
        return f"on line {other.line}"
    return f"on line {other.line} of {name}"


def counted(number: int, noun: str) -> str:
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}s"
