"""Renders a .song.j2 template in jinja2's sandbox, and remembers which line wrote what."""

from __future__ import annotations

import re
import time
import traceback
from collections.abc import Callable, Iterator, MutableMapping
from typing import Any

import jinja2
from jinja2 import nodes
from jinja2.sandbox import SandboxedEnvironment

from smafc.source import files, search
from smafc.source.diagnostics import Fault, suggest
from smafc.source.guard import Exceeded, guarded
from smafc.source.position import Position, Source
from smafc.source.quoting import quote

MAX_SECONDS = 3
MAX_MEMORY = 500_000_000
MARK = "\0"  # No source holds one, so it can carry the number of a template and of a line.
# What these write is a value that the template may go on to use, so it must not be marked.
CAPTURING = (nodes.Macro, nodes.AssignBlock, nodes.FilterBlock, nodes.CallBlock)


def _marked(node: nodes.Node, template: int) -> None:
    if isinstance(node, nodes.Output):
        pieces: list[nodes.Expr] = []
        for child in node.nodes:
            lines = (
                child.data.splitlines(keepends=True)
                if isinstance(child, nodes.TemplateData)
                else None
            )
            line = child.lineno
            for piece in [child] if lines is None else map(nodes.TemplateData, lines):
                pieces += (nodes.TemplateData(f"{MARK}{template}:{line}{MARK}"), piece)
                line += isinstance(piece, nodes.TemplateData) and piece.data.endswith("\n")
        node.nodes = pieces
        node.set_lineno(node.lineno)
    elif not isinstance(node, CAPTURING):
        for inner in node.iter_child_nodes():
            _marked(inner, template)


class _Loader(jinja2.BaseLoader):
    def __init__(self, main: Source) -> None:
        self.sources = [main]

    def compiled(self, environment: jinja2.Environment, number: int) -> jinja2.Template:
        tree = environment.parse(self.sources[number].text, filename=f"{number}.j2")
        _marked(tree, number)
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


class _Environment(SandboxedEnvironment):
    def join_path(self, template: str, parent: str) -> str:
        """A name is looked for beside the template that says it."""
        return f"{parent}:{template}"


def _fail(message: str) -> None:
    raise jinja2.TemplateRuntimeError(message)


def _filled(value: object) -> object:
    """A YAML key with nothing after it would be written as "None"."""
    if value is None:
        _fail("this value is empty")
    return value


def _pieces(loader: _Loader) -> Iterator[str]:
    environment = _Environment(
        loader=loader,
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        finalize=_filled,
    )
    environment.filters["quote"] = lambda value: quote(_filled(value))
    # The same input must give the same bytes.
    del environment.filters["random"], environment.globals["lipsum"]
    environment.globals |= {"fail": _fail} | loader.sources[0].context.values
    deadline, size = time.monotonic() + MAX_SECONDS, 0
    for piece in loader.compiled(environment, 0).generate():
        if (size := size + len(piece)) > 2 * files.MAX_SOURCE:
            raise Exceeded(f"{files.MAX_SOURCE:,} characters of output")
        if time.monotonic() > deadline:
            raise Exceeded(f"{MAX_SECONDS} s")
        yield piece


def _explain(error: Exception, loader: _Loader) -> tuple[int, int, str, str]:
    """The template's number, its line, the message and a hint."""
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    places += (
        [(error.filename or "", error.lineno)]
        if isinstance(error, jinja2.TemplateSyntaxError)
        else []
    )
    own = [(int(name[:-3]), line or 1) for name, line in places if re.fullmatch(r"\d+\.j2", name)]
    number, line = next(
        (place for place in own[::-1] if not loader.sources[place[0]].standard), (0, 1)
    )
    if isinstance(error, Fault):
        return number, line, error.message, error.hint
    if isinstance(error, RecursionError):
        return number, line, "the template calls or includes itself past the limit", ""
    message, hint = getattr(error, "message", None) or str(error), ""
    if isinstance(error, jinja2.UndefinedError) and (
        name := re.fullmatch(r"'(\w+)' is undefined", message)
    ):
        hint = suggest(
            name[1], loader.sources[0].context.values, f"give it a value with -D {name[1]}=VALUE"
        )
    return number, line, f"in the template: {message}", hint


def _line_start(source: Source) -> Callable[[int], Position]:
    starts = [0, *(match.end() for match in re.finditer("\n", source.text))]
    return lambda line: Position(source, starts[min(line, len(starts)) - 1])


def render(template: Source) -> Source:
    context = template.context

    def work() -> Any:
        loader, text, problem = _Loader(template), "", None
        try:
            text = "".join(_pieces(loader))
        except (Exceeded, MemoryError):
            raise
        except Exception as error:  # A template can raise whatever Python can.
            problem = _explain(error, loader)
        return (
            text,
            problem,
            [(s.name, s.text) for s in loader.sources[1:]],
            context.read,
            context.missed,
        )

    try:
        text, problem, others, read, missed = guarded(work, MAX_SECONDS, MAX_MEMORY)
    except Exceeded as limit:
        raise Fault(Position.whole(template), f"the template passes its limit of {limit}") from None
    context.read |= read
    context.missed |= missed
    lines = [_line_start(source) for source in (template, *(Source(*other) for other in others))]
    if problem:
        number, line, message, hint = problem
        at = lines[number](line)
        raise Fault(at.find("{{") if "{{" in at.line_text else at.find("{%"), message, hint)
    first, *rest = re.split(f"{MARK}([0-9]+):([0-9]+){MARK}", files.clean(text))
    source = files.make_source(first + "".join(rest[2::3]), template.name, template.folder, context)
    source.included_at, offset = template.included_at, len(first)
    for number, line, piece in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        source.origins.append((offset, lines[min(int(number), len(lines) - 1)](int(line))))
        offset += len(piece)
    return source
