"""Renders a .song.j2 template in jinja2's sandbox, and remembers which line wrote what."""

from __future__ import annotations

import re
import time
import traceback
from collections.abc import Callable, Iterator, MutableMapping
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
from jinja2 import nodes

from smafc.source import files, search
from smafc.source.diagnostics import Fault, suggest
from smafc.source.guard import Exceeded, guarded
from smafc.source.library_names import macro_hint
from smafc.source.position import Position, Source, Stamps
from smafc.source.sandbox import SongEnvironment, refuse_empty_text
from smafc.source.tuples import NamedTuple

MAX_SECONDS = 3
MAX_MEMORY = 500_000_000
MARK = "\0"  # No source holds one, so it can carry the number of a template and of a line.
# What these write is a value that the template may go on to use, so it must not be marked.
CAPTURING = (nodes.Macro, nodes.AssignBlock, nodes.FilterBlock, nodes.CallBlock)


class _Failure(NamedTuple):
    """Why a template did not render."""

    template: int  # its number among the loader's sources
    line: int
    message: str
    hint: str = ""


class _Rendering(NamedTuple):
    """What the process that renders a template sends back."""

    text: str  # with its marks
    failure: _Failure | None
    included: list[tuple[str, str]]  # the name and the text of each other template
    read: dict[Path, None]
    missed: dict[Path, None]
    stamps: Stamps


def _mark_lines(node: nodes.Node, template: int) -> None:
    """Make the template write a mark before each piece of its output."""
    if isinstance(node, nodes.Output):
        pieces: list[nodes.Expr] = []
        for child in node.nodes:
            for line, piece in _by_line(child):
                pieces += (nodes.TemplateData(f"{MARK}{template}:{line}{MARK}"), piece)
        node.nodes = pieces
        node.set_lineno(node.lineno)
    elif not isinstance(node, CAPTURING):
        for inner in node.iter_child_nodes():
            _mark_lines(inner, template)


def _by_line(output: nodes.Expr) -> Iterator[tuple[int, nodes.Expr]]:
    """Literal text a line at a time, or an expression whole, with the number of its line."""
    line = output.lineno
    if not isinstance(output, nodes.TemplateData):
        yield line, output
        return
    for text in output.data.splitlines(keepends=True):
        yield line, nodes.TemplateData(text)
        line += text.count("\n")


class _Loader(jinja2.BaseLoader):
    """Finds templates as includes are found, and numbers them. The main one is 0."""

    def __init__(self, main: Source) -> None:
        self.main = main
        self.sources = [main]

    def compiled(self, environment: jinja2.Environment, number: int) -> jinja2.Template:
        tree = environment.parse(self.sources[number].text, filename=f"{number}.j2")
        refuse_empty_text(tree)
        _mark_lines(tree, number)
        tree.set_environment(environment)
        code = environment.compile(tree, str(number), f"{number}.j2")
        return environment.template_class.from_code(
            environment, code, environment.make_globals(None)
        )

    def load(
        self,
        environment: jinja2.Environment,
        name: str,
        globals: MutableMapping[str, Any] | None = None,
    ) -> jinja2.Template:
        parent, _, name = name.partition(":")
        at = Position(self.sources[int(parent)], 0)
        self.sources.append(search.load(*search.find(name, ".j2", at), at))
        return self.compiled(environment, len(self.sources) - 1)


def _pieces(loader: _Loader) -> Iterator[str]:
    environment = SongEnvironment(loader)
    environment.globals |= loader.main.context.values
    deadline, size = time.monotonic() + MAX_SECONDS, 0
    for piece in loader.compiled(environment, 0).generate():
        if (size := size + len(piece)) > 2 * files.MAX_SOURCE:
            raise Exceeded(f"{files.MAX_SOURCE:,} characters of output")
        if time.monotonic() > deadline:
            raise Exceeded(f"{MAX_SECONDS} s")
        yield piece


def _blamed_line(error: Exception, loader: _Loader) -> tuple[int, int]:
    """The innermost of the user's own templates that was running, and its line."""
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, jinja2.TemplateSyntaxError):
        frames.append((error.filename or "", error.lineno))
    for name, line in reversed(frames):
        if re.fullmatch(r"\d+\.j2", name):
            number = int(name.removesuffix(".j2"))
            if not loader.sources[number].standard:
                return number, line or 1
    return 0, 1


def _explain(error: Exception, loader: _Loader) -> _Failure:
    number, line = _blamed_line(error, loader)
    if isinstance(error, Fault):
        return _Failure(number, line, error.message, error.hint)
    if isinstance(error, RecursionError):
        return _Failure(number, line, "the template calls or includes itself past the limit")
    message, hint = getattr(error, "message", None) or str(error), ""
    undefined = re.fullmatch(r"'(?P<name>\w+)' is undefined", message)
    if undefined and isinstance(error, jinja2.UndefinedError):
        name = undefined["name"]
        hint = suggest(name, loader.main.context.values, f"give it a value with -D {name}=VALUE")
        hint = f"{hint}\n{macro_hint(name)}".rstrip()
    return _Failure(number, line, f"in the template: {message}", hint)


def _run(template: Source) -> _Rendering:
    loader, text, failure = _Loader(template), "", None
    try:
        text = "".join(_pieces(loader))
    except (Exceeded, MemoryError):
        raise
    except Exception as error:  # A template can raise whatever Python can.
        failure = _explain(error, loader)
    included = [(source.name, source.text) for source in loader.sources if source is not template]
    context = template.context
    return _Rendering(text, failure, included, context.read, context.missed, context.stamps)


def _line_finder(source: Source) -> Callable[[int], Position]:
    """A function from the number of a line to where it starts."""
    starts = [0, *(match.end() for match in re.finditer("\n", source.text))]
    return lambda line: Position(source, starts[min(line, len(starts)) - 1])


def _tags_on(line: Position) -> Position:
    """jinja2 names only the line of an error, so any of its tags may be at fault."""
    if "{{" in line.line_text:
        return line.find("{{").through("}}")
    return line.find("{%").through("%}")


def render(template: Source) -> Source:
    try:
        rendering = guarded(partial(_run, template), MAX_SECONDS, MAX_MEMORY)
    except Exceeded as limit:
        raise Fault(Position.whole(template), f"the template passes its limit of {limit}") from None
    template.context.read |= rendering.read
    template.context.missed |= rendering.missed
    template.context.stamps |= rendering.stamps
    templates = [template, *(Source(name, text) for name, text in rendering.included)]
    finders = [_line_finder(source) for source in templates]
    if failure := rendering.failure:
        line = finders[failure.template](failure.line)
        raise Fault(_tags_on(line), failure.message, failure.hint)
    return _without_marks(rendering.text, template, finders)


def _without_marks(text: str, template: Source, finders: list[Callable[[int], Position]]) -> Source:
    """The source that was written, with its marks turned into origins."""
    first, *rest = re.split(f"{MARK}([0-9]+):([0-9]+){MARK}", files.clean(text))
    numbers, lines, pieces = rest[::3], rest[1::3], rest[2::3]
    source = files.make_source(
        first + "".join(pieces), template.name, template.folder, template.context
    )
    source.included_at = template.included_at
    offset = len(first)
    for number, line, piece in zip(numbers, lines, pieces, strict=True):
        find_line = finders[min(int(number), len(finders) - 1)]
        source.origins.append((offset, find_line(int(line))))
        offset += len(piece)
    return source
