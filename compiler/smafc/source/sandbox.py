"""Jinja's sandbox, set up so that a template writes nothing by accident."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import jinja2
from jinja2 import nodes
from jinja2.sandbox import SandboxedEnvironment

from smafc.source.quoting import quote
from smafc.source.written import plain

FILLED = "smafc.filled"  # the name of a filter
# These would make a word of an empty value, such as "None" or "NONE".
TEXT_FILTERS = ("capitalize", "center", "join", "lower", "replace", "title", "trim", "upper")
MAPPING_METHODS = ("get", "items", "keys", "values")


class SongEnvironment(SandboxedEnvironment):
    """What a template can use, apart from its values."""

    def __init__(self, loader: jinja2.BaseLoader) -> None:
        super().__init__(
            loader=loader,
            undefined=jinja2.StrictUndefined,
            keep_trailing_newline=True,
            finalize=_printable,
        )
        self.filters["quote"] = lambda value: quote(_printable(value))
        self.filters[FILLED] = _filled
        self.globals["fail"] = _fail
        # The same input must give the same bytes.
        del self.filters["random"], self.globals["lipsum"]
        # A switch that prints as it was written is not Python's own True or False.
        self.tests["true"] = lambda value: plain(value) is True
        self.tests["false"] = lambda value: plain(value) is False
        self.tests["boolean"] = lambda value: isinstance(plain(value), bool)
        self.tests["integer"] = lambda value: jinja2.tests.test_integer(plain(value))
        self.tests["sameas"] = lambda value, other: plain(value) is plain(other)

    def join_path(self, template: str, parent: str) -> str:
        """A name is looked for beside the template that says it."""
        return f"{parent}:{template}"

    def getattr(self, obj: Any, attribute: str) -> Any:
        """`styles.pop` is the user's key, and not Python's method of that name."""
        if isinstance(obj, Mapping) and attribute in obj and attribute not in MAPPING_METHODS:
            return obj[attribute]
        return super().getattr(obj, attribute)


def _fail(message: str) -> None:
    raise jinja2.TemplateRuntimeError(message)


def _filled(value: object) -> object:
    """A YAML key with nothing after it would be written as "None"."""
    if value is None or (isinstance(value, list) and any(item is None for item in value)):
        _fail("this value is empty")
    return value


def _printable(value: object) -> object:
    """Python would write the address of a function or a generator."""
    if isinstance(value, Iterator):
        _fail("this is a sequence, not text; add | join")
    if callable(value) and not isinstance(value, jinja2.Undefined):
        _fail('this is a function; call it with (), or write ["name"] for a key')
    return _filled(value)


def refuse_empty_text(tree: nodes.Template) -> None:
    """Check each value that the template turns into text before it is written."""

    def checked(value: nodes.Expr) -> nodes.Expr:
        return nodes.Filter(value, FILLED, [], [], None, None, lineno=value.lineno)

    for joined in list(tree.find_all(nodes.Concat)):
        joined.nodes = [checked(value) for value in joined.nodes]
    for applied in list(tree.find_all(nodes.Filter)):
        if applied.name in TEXT_FILTERS and applied.node:
            applied.node = checked(applied.node)
