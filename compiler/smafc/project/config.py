"""Reads smafc.yaml into the list of things to build."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from smafc.pipeline.compile import Settings
from smafc.pipeline.targets import TARGETS, output_stem
from smafc.source.diagnostics import Fault, Report, suggest
from smafc.source.encodings import codec_named
from smafc.source.files import real, whole_file
from smafc.source.position import Context, Position
from smafc.source.yaml_files import Keyed, read_mapping

FILE_NAME = "smafc.yaml"


class Task(NamedTuple):
    """One source in one variant, for all of its targets."""

    source: Path
    outputs: dict[str, Path]  # by target
    settings: Settings


class Project(NamedTuple):
    output: Path
    tasks: list[Task]
    folders: Iterable[Path] = ()  # in which a new source would appear


def _is_texts(value: Any) -> bool:
    return isinstance(value, str) or (
        isinstance(value, list) and all(isinstance(item, str) for item in value)
    )


Kind = tuple[Callable[[Any], bool], str]
TEXTS: Kind = (_is_texts, "a text, or a list of them")
TEXT: Kind = (lambda value: isinstance(value, str), "a text")
SWITCH: Kind = (lambda value: isinstance(value, bool), "true or false")
MAPPING: Kind = (
    lambda value: isinstance(value, Keyed) or value is None,
    "a list of name: value lines",
)
VARIANT_KEYS: dict[str, Kind] = {
    "targets": TEXTS,
    "values": MAPPING,
    "transpose": (
        lambda value: type(value) is int and abs(value) <= 48,
        "a whole number of semitones, from -48 to 48",
    ),
    "strict": SWITCH,
    "optimize": SWITCH,
    "tolerance": (
        lambda value: type(value) in (int, float) and 0 <= value <= 1000,
        "milliseconds, from 0 to 1000",
    ),
    "max_bytes": (lambda value: type(value) is int and value > 0, "a whole number above 0"),
}
KEYS: dict[str, Kind] = {
    "version": (lambda value: value == 1, "1, the only version that this smafc reads"),
    "sources": TEXTS,
    "output": TEXT,
    "include": TEXTS,
    "encoding": (
        lambda value: isinstance(value, str) and bool(codec_named(value)),
        "the name of an encoding, such as cp932",
    ),
    "variants": MAPPING,
    **VARIANT_KEYS,
}


def _checked(
    given: Keyed, kinds: dict[str, Kind], report: Report
) -> tuple[dict[str, Any], dict[str, Position]]:
    found: dict[str, Any] = {}
    places = {}
    for key, value in given.items():
        name, at = key.lower(), given.places[key]
        if name not in kinds:
            report.error(at, f'unknown key "{key}"', suggest(key, kinds))
        elif not kinds[name][0](value):
            report.error(at, f'"{key}" must be {kinds[name][1]}')
        elif value is not None:
            found[name], places[name] = (
                ([value] if kinds[name] is TEXTS and isinstance(value, str) else value),
                at,
            )
    for target in (target for target in found.get("targets", []) if target.lower() not in TARGETS):
        report.error(
            places["targets"].find(target), f'unknown target "{target}"', suggest(target, TARGETS)
        )
    return found, places


def _sources(
    patterns: list[str], folder: Path, output: Path, at: Position, report: Report
) -> dict[Path, Path]:
    """Each source, and its output's name: its path from where the pattern's wildcards begin."""
    found: dict[Path, Path] = {}
    for pattern in patterns:
        parts = Path(pattern).parts
        fixed = list(takewhile(lambda part: not re.search(r"[*?\[]", part), parts[:-1]))
        base, rest = folder.joinpath(*fixed), "/".join(parts[len(fixed) :])
        # Suffixes may be in capitals.
        rest = re.sub(
            r"(?<=\.)[\w.]+$",
            lambda m: re.sub("[A-Za-z]", lambda c: f"[{c[0].lower()}{c[0].upper()}]", m[0]),
            rest,
        )
        try:
            matches = sorted(path for path in base.glob(rest) if path.is_file())
        except (ValueError, OSError, NotImplementedError):
            matches = []
        matches = [
            p
            for p in matches
            if real(output) == real(folder) or not real(p).is_relative_to(real(output))
        ]
        if not matches:
            report.error(
                at.find(pattern),
                f'no file matches "{pattern}"',
                f"patterns start from the folder of {FILE_NAME}",
            )
        found |= {
            path: path.relative_to(base).with_name(output_stem(path))
            for path in matches
            if path not in found
        }
    return found


def read_project(path: Path, overrides: Settings, targets: list[str], report: Report) -> Project:
    """What the command line says wins over the file."""
    given = read_mapping(path, Context(encoding=overrides.get("encoding", "")))
    top, places = _checked(given, KEYS, report)
    folder, output = path.parent, path.parent / top.get("output", "build")
    if "sources" not in top and not report.failed:
        raise Fault(
            whole_file(path), "the project has no sources", 'add a line: sources: ["*.song"]'
        )
    sources = (
        _sources(top["sources"], folder, output, places["sources"], report)
        if "sources" in top
        else {}
    )
    variants = {}
    for name, body in top.get("variants", {}).items():
        at = top["variants"].places[name]
        if not re.fullmatch(r"[\w#+-]+", name) or not MAPPING[0](body):
            report.error(at, "a variant has a plain name, and its own name: value lines")
        else:
            variants[f"-{name}"] = _checked(body, VARIANT_KEYS, report)[0] if body else {}
    tasks, taken = [], dict.fromkeys(map(real, sources), path)
    for suffix, variant in (variants or {"": {}}).items():
        merged: dict[str, Any] = top | variant | overrides
        merged["values"] = {
            **top.get("values", {}),
            **variant.get("values", {}),
            **overrides.get("values", {}),
        }
        merged["include"] = [
            *overrides.get("include", ()),
            *(folder / name for name in top.get("include", [])),
        ]
        merged["encoding"] = codec_named(merged.get("encoding", ""))
        settings: Any = {
            key: value for key, value in merged.items() if key in Settings.__annotations__
        }
        chosen = targets or [
            name.lower() for name in merged.get("targets", ["ma3"]) if name.lower() in TARGETS
        ]
        for source, name in sources.items():
            outputs = {
                target: output / target / f"{name}{suffix}{TARGETS[target].suffix}"
                for target in chosen
            }
            for clash in (
                out for out in outputs.values() if taken.setdefault(real(out), source) != source
            ):
                report.error(
                    places["sources"],
                    f'"{clash}" would be written from both {taken[real(clash)]} and {source}',
                )
            tasks.append(Task(source, outputs, settings))
    return Project(output, tasks, {source.parent for source in sources})
