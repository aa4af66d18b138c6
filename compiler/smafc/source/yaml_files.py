"""Users' YAML files, with the position of every key."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import yaml

from smafc.source import files
from smafc.source.diagnostics import Fault
from smafc.source.position import Context, Position

MAX_VALUES = 100_000  # once aliases are written out
MAX_DEPTH = 50
MAX_SIZE = 200_000
ODD_SPACE = r"[ \t\u00a0\u3000]"


class Keyed(dict[Any, Any]):
    """A mapping that knows where its keys stand."""

    places: dict[Any, Position]


def _tidy(text: str) -> str:
    """Tabs, odd spaces and curly quotes, where they can only be meant as YAML's own."""

    def plain(match: re.Match[str]) -> str:
        return match[1] or re.sub(ODD_SPACE, " ", match[0])

    quoted = r"""("(?:[^"\\\n]|\\.)*"|(?<!\w)'[^'\n]*')"""
    text = re.sub(r'(?m)(?<=[\s\[,])[“”„]([^“”"\\\n]*)[”“](?=\s*($|[,\]}#]))', r'"\1"', text)
    return re.sub(
        f"(?m){quoted}|(?:^|(?<=[-:,\\[{{])){ODD_SPACE}+|{ODD_SPACE}+(?=$|[#\\]}}])", plain, text
    )


def read_mapping(path: Path, context: Context | None = None) -> Keyed:
    source = files.decode_source(files.read_bytes(path), str(path), path.parent, context)
    if len(source.text) > MAX_SIZE:
        raise Fault(
            Position.whole(source),
            f"this has more than {MAX_SIZE:,} characters, which is the limit for YAML",
        )
    count = 0

    def build(node: yaml.Node, depth: int) -> Any:
        nonlocal count
        at = Position(source, node.start_mark.index)
        if (count := count + 1) > MAX_VALUES or depth > MAX_DEPTH:
            raise Fault(
                at, f"its aliases expand past the limit of {MAX_VALUES:,} values, {MAX_DEPTH} deep"
            )
        if isinstance(node, yaml.SequenceNode):
            return [build(inner, depth + 1) for inner in node.value]
        if not isinstance(node, yaml.MappingNode):
            try:
                return loader.construct_object(node)
            except (ValueError, KeyError, AttributeError) as error:
                raise Fault(at, f"this value cannot be read: {error}", "put it in quotes") from None
        found = Keyed()
        found.places = {}
        for key, value in node.value:
            at = Position(source, key.start_mark.index)
            if not isinstance(key, yaml.ScalarNode) or key.value in found.places:
                raise Fault(at, "a key is a plain name, and is given once")
            if key.value == "<<" and isinstance(merged := build(value, depth + 1), Keyed):
                found.update(merged | found)
            else:
                found[key.value], found.places[key.value] = build(value, depth + 1), at
        found.places = dict.fromkeys(found, at) | found.places
        return found

    try:
        loader = yaml.SafeLoader(_tidy(source.text))
        root = loader.get_single_node() or yaml.MappingNode("", [], yaml.Mark("", 0, 0, 0, None, 0))
        result = build(root, 0)
    except yaml.MarkedYAMLError as error:
        raise Fault(
            Position(source, error.problem_mark.index if error.problem_mark else 0),
            f"this is not valid YAML: {error.problem}",
            "the file has tabs: indent with spaces alone" * ("\n\t" in source.text),
        ) from None
    except yaml.YAMLError as error:
        raise Fault(
            Position(source, getattr(error, "position", 0)), "YAML cannot hold this character"
        ) from None
    except RecursionError:
        raise Fault(
            Position.whole(source), f"it nests past the limit of {MAX_DEPTH} deep"
        ) from None
    if not isinstance(result, Keyed):
        raise Fault(Position(source, 0), "this file must be a list of name: value lines")
    return result
