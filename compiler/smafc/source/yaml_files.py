"""Users' YAML files, with the position of every key."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import yaml

from smafc.source import files
from smafc.source.diagnostics import Fault
from smafc.source.position import Context, Position, Source

MAX_VALUES = 100_000  # once aliases are written out
MAX_DEPTH = 50
MAX_SIZE = 200_000
ODD_SPACE = r"[ \t\u00a0\u3000]"


class Keyed(dict[Any, Any]):
    """A mapping that knows where its keys stand."""

    def __init__(self) -> None:
        super().__init__()
        self.places: dict[Any, Position] = {}


def _tidy(text: str) -> str:
    """Tabs, odd spaces and curly quotes, where they can only be meant as YAML's own.

    Each is swapped for one character, so offsets stay as they were.
    """

    def plain(match: re.Match[str]) -> str:
        return match["quoted"] or re.sub(ODD_SPACE, " ", match.group())

    quoted = r"""(?P<quoted>"(?:[^"\\\n]|\\.)*"|(?<!\w)'[^'\n]*')"""
    leading = rf"(?:^|(?<=[-:,\[{{])){ODD_SPACE}+"
    trailing = rf"{ODD_SPACE}+(?=$|[#\]}}])"
    text = re.sub(r'(?m)(?<=[\s\[,])[“”„]([^“”"\\\n]*)[”“](?=\s*($|[,\]}#]))', r'"\1"', text)
    return re.sub(f"(?m){quoted}|{leading}|{trailing}", plain, text)


class _Builder:
    """Turns YAML's nodes into plain values, within the limits."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.loader = yaml.SafeLoader(_tidy(source.text))
        self.count = 0

    def document(self) -> Any:
        if root := self.loader.get_single_node():
            return self.value(root, depth=0)
        return Keyed()

    def position(self, node: yaml.Node) -> Position:
        start = node.start_mark.index
        return Position(self.source, start, node.end_mark.index - start)

    def value(self, node: yaml.Node, depth: int) -> Any:
        at = self.position(node)
        self.count += 1
        if self.count > MAX_VALUES or depth > MAX_DEPTH:
            raise Fault(
                at, f"its aliases expand past the limit of {MAX_VALUES:,} values, {MAX_DEPTH} deep"
            )
        if isinstance(node, yaml.SequenceNode):
            return [self.value(inner, depth + 1) for inner in node.value]
        if isinstance(node, yaml.MappingNode):
            return self.mapping(node, depth)
        try:
            return self.loader.construct_object(node)
        except (ValueError, KeyError, AttributeError) as error:
            raise Fault(at, f"this value cannot be read: {error}", "put it in quotes") from None

    def mapping(self, node: yaml.MappingNode, depth: int) -> Keyed:
        found = Keyed()
        at = self.position(node)
        for key, inner in node.value:
            at = self.position(key)
            if not isinstance(key, yaml.ScalarNode) or key.value in found.places:
                raise Fault(at, "a key is a plain name, and is given once")
            if key.value == "<<" and isinstance(merged := self.value(inner, depth + 1), Keyed):
                found.update(merged | found)
            else:
                found[key.value] = self.value(inner, depth + 1)
                found.places[key.value] = at
        # A merged key has no place of its own here, so it takes that of the last key.
        found.places = dict.fromkeys(found, at) | found.places
        return found


def _invalid(source: Source, error: yaml.MarkedYAMLError) -> Fault:
    offset, hint = 0, ""
    if error.problem_mark:
        offset = error.problem_mark.index
    if "\n\t" in source.text:
        hint = "the file has tabs: indent with spaces alone"
    return Fault(Position(source, offset), f"this is not valid YAML: {error.problem}", hint)


def read_mapping(path: Path, context: Context | None = None) -> Keyed:
    source = files.decode_source(files.read_bytes(path), str(path), path.parent, context)
    if len(source.text) > MAX_SIZE:
        raise Fault(
            Position.whole(source),
            f"this has more than {MAX_SIZE:,} characters, which is the limit for YAML",
        )
    try:
        document = _Builder(source).document()
    except yaml.MarkedYAMLError as error:
        raise _invalid(source, error) from None
    except yaml.YAMLError as error:
        raise Fault(
            Position(source, getattr(error, "position", 0)), "YAML cannot hold this character"
        ) from None
    except RecursionError:
        raise Fault(
            Position.whole(source), f"it nests past the limit of {MAX_DEPTH} deep"
        ) from None
    if not isinstance(document, Keyed):
        raise Fault(Position(source, 0), "this file must be a list of name: value lines")
    return document
