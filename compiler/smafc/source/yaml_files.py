"""Users' YAML files, with the position of every key."""

from __future__ import annotations

import re
from collections.abc import Container
from pathlib import Path
from typing import Any

import yaml

from smafc.source import files
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Context, Position, Source
from smafc.source.written import as_written
from smafc.source.yaml_slips import tidy

MAX_VALUES = 100_000  # once aliases are written out
MAX_DEPTH = 50
MAX_SIZE = 200_000
MERGE_TAG = "tag:yaml.org,2002:merge"
PADDED_NUMBER = r"[-+]?0[0-9]+"  # YAML 1.1 takes 010 for eight.
# A song can take these as they are written, as a number or as text. It has no 0x40 or 1_000.
SONG_NUMBER = r"[-+]?[0-9][0-9:]*(\.[0-9]+)?"


class Keyed(dict[Any, Any]):
    """A mapping that knows where its keys stand."""

    def __init__(self) -> None:
        super().__init__()
        self.places: dict[Any, Position] = {}


class _Builder:
    """Turns YAML's nodes into plain values, within the limits."""

    def __init__(self, source: Source, report: Report, numbers: Container[str]) -> None:
        self.source, self.report, self.numbers = source, report, numbers
        self.loader = yaml.SafeLoader(tidy(source.text))
        self.count = 0

    def document(self) -> Any:
        if root := self.loader.get_single_node():
            return self.value(root, depth=0)
        return Keyed()

    def position(self, node: yaml.Node) -> Position:
        start = node.start_mark.index
        return Position(self.source, start, node.end_mark.index - start)

    def value(self, node: yaml.Node, depth: int, is_number: bool = False) -> Any:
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
        if at.text.endswith(node.value) and "!" not in at.text:  # It has no quotes and no tag.
            return self.guessed(node, is_number)
        try:
            return self.loader.construct_object(node)
        except (ValueError, KeyError, AttributeError, IndexError) as error:
            raise Fault(at, f"this value cannot be read: {error}", "put it in quotes") from None

    def guessed(self, node: yaml.Node, is_number: bool) -> Any:
        """What YAML takes a bare word for, in a form that prints as the word."""
        text = node.value
        try:
            value = self.loader.construct_object(node)
        except (ValueError, yaml.YAMLError):  # such as 2024-13-45, or a lone =
            self.loader.recursive_objects.pop(node, None)
            return text
        if type(value) is int and re.fullmatch(PADDED_NUMBER, text):
            value = int(text)
        if type(value) in (int, float) and not re.fullmatch(SONG_NUMBER, text):
            if not is_number:
                hint = f"write {value} if that is meant, or else put it in quotes"
                self.report.warning(self.position(node), f"{text} is read as {value}", hint)
            return value
        return as_written(value, text)

    def mapping(self, node: yaml.MappingNode, depth: int) -> Keyed:
        found = Keyed()
        at = self.position(node)
        for key, inner in node.value:
            at = self.position(key)
            if not isinstance(key, yaml.ScalarNode) or key.value in found.places:
                raise Fault(at, "a key is a plain name, and is given once")
            value = self.value(inner, depth + 1, key.value in self.numbers)
            if key.tag == MERGE_TAG:
                for merged in _mappings_to_merge(value, at):
                    found.update(merged | found)
            else:
                found[key.value] = value
                found.places[key.value] = at
        # A merged key has no place of its own here, so it takes that of the last key.
        found.places = dict.fromkeys(found, at) | found.places
        return found


def _mappings_to_merge(value: Any, at: Position) -> list[Keyed]:
    mappings = value if isinstance(value, list) else [value]
    if not all(isinstance(each, Keyed) for each in mappings):
        raise Fault(at, "<< merges name: value lines, or a list of such", "write <<: *name")
    return mappings


def _invalid(source: Source, error: yaml.MarkedYAMLError) -> Fault:
    offset, hint = 0, ""
    if error.problem_mark:
        offset = error.problem_mark.index
    if "\n\t" in source.text:
        hint = "the file has tabs: indent with spaces alone"
    return Fault(Position(source, offset), f"this is not valid YAML: {error.problem}", hint)


def read_mapping(
    path: Path,
    context: Context | None = None,
    report: Report | None = None,
    numbers: Container[str] = (),
) -> Keyed:
    """`numbers` are the keys whose values cannot be meant as text."""
    source = files.decode_source(files.read_bytes(path), str(path), path.parent, context)
    if len(source.text) > MAX_SIZE:
        raise Fault(
            Position.whole(source),
            f"this has more than {MAX_SIZE:,} characters, which is the limit for YAML",
        )
    try:
        document = _Builder(source, report or Report(), numbers).document()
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
