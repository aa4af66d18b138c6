"""Reads smafc.yaml into the list of things to build."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from itertools import takewhile
from pathlib import Path
from string import ascii_letters
from typing import Any, cast

from smafc.optimize.passes import LEVELS
from smafc.pipeline.bands import band_names
from smafc.pipeline.compile import CUT_SETTINGS, Settings
from smafc.pipeline.targets import ALL_TARGETS, DEFAULT_TARGET, TARGETS, output_stem
from smafc.source.diagnostics import Fault, Report, suggest
from smafc.source.encodings import codec_named
from smafc.source.files import exists, real, whole_file
from smafc.source.lazy import lazy
from smafc.source.position import Context, Position
from smafc.source.tuples import NamedTuple
from smafc.source.written import Written
from smafc.source.yaml_files import Keyed, read_mapping

FILE_NAME = "smafc.yaml"

_size_of = lazy("smafc.pipeline.rendering:size_of")


class Task(NamedTuple):
    """One source in one variant, for all of its targets."""

    source: Path
    outputs: dict[str, Path]  # by target
    settings: Settings
    name: str  # of its outputs, without their target's folder and suffix


class Project(NamedTuple):
    """All that smafc.yaml asks for, and the folder that it is written to."""

    path: Path  # of smafc.yaml
    output: Path
    tasks: list[Task]
    folders: Iterable[Path] = ()  # in which a new source would appear
    only_target: str | None = None  # from -t


class Rule(NamedTuple):
    """What a key's value must be: the test, and the same in words."""

    accepts: Callable[[Any], bool]
    description: str


class Section(NamedTuple):
    """The valid keys of the file or of one variant, in lower case."""

    values: dict[str, Any]
    places: dict[str, Position]


def _is_texts(value: Any) -> bool:
    return isinstance(value, str) or (
        isinstance(value, list) and all(isinstance(item, str) for item in value)
    )


def _is_parts(value: Any) -> bool:
    items = value if isinstance(value, list) else [value]
    return all(isinstance(item, str | int) for item in items)


def _is_size(value: Any) -> bool:
    try:
        return bool(_size_of(value))
    except ValueError:
        return False


TEXTS = Rule(_is_texts, "a text, or a list of them")
TEXT = Rule(lambda value: isinstance(value, str), "a text")
SWITCH = Rule(lambda value: isinstance(value, bool), "true or false")
MAPPING = Rule(
    lambda value: isinstance(value, Keyed) or value is None,
    "a list of name: value lines",
)
WHEN = Rule(
    lambda value: type(value) in (str, int, float),
    "a time such as 20s or 1:05, a bar such as bar:17, or a name",
)
FADE = Rule(lambda value: type(value) in (str, int, float), "a time such as 2s")
PARTS = Rule(_is_parts, "a part's name or channel, or a list of them")
VARIANT_KEYS: dict[str, Rule] = {
    "targets": TEXTS,
    "values": MAPPING,
    "transpose": Rule(
        lambda value: type(value) is int and abs(value) <= 48,
        "a whole number of semitones, from -48 to 48",
    ),
    "tune": Rule(lambda value: type(value) in (str, int), "a tune's name or number"),
    "accompany": Rule(
        lambda value: isinstance(value, str) and value.lower() in band_names(),
        "auto, none, or a style that smafc list bands shows",
    ),
    "from": WHEN,
    "to": WHEN,
    "only": PARTS,
    "mute": PARTS,
    "fade_in": FADE,
    "fade_out": FADE,
    "strict": SWITCH,
    "optimize": Rule(
        lambda value: isinstance(value, int) and value in LEVELS,
        "true or false, or a level: 0, 1 or 2",
    ),
    "tolerance": Rule(
        lambda value: type(value) in (int, float) and 0 <= value <= 1000,
        "milliseconds, from 0 to 1000",
    ),
    "max_bytes": Rule(lambda value: type(value) is int and value > 0, "a whole number above 0"),
    "via": Rule(
        lambda value: isinstance(value, str) and value.lower() in TARGETS,
        f"one of {', '.join(TARGETS)}",
    ),
    "size": Rule(_is_size, "a width and a height from 16 to 4096, such as 1280x720"),
    "font": TEXT,
    "soundfont": TEXT,
}
KEYS: dict[str, Rule] = {
    "version": Rule(lambda value: value == 1, "1, the only version that this smafc reads"),
    "sources": TEXTS,
    "output": TEXT,
    "include": TEXTS,
    "encoding": Rule(
        lambda value: isinstance(value, str) and bool(codec_named(value)),
        "the name of an encoding, such as cp932",
    ),
    "variants": MAPPING,
    **VARIANT_KEYS,
}
TEXT_KEYS = (
    "sources",
    "output",
    "include",
    "tune",
    "accompany",
    "font",
    "soundfont",
    *CUT_SETTINGS,
)
NUMBER_KEYS = ("transpose", "tolerance", "max_bytes")


def _checked(given: Keyed, rules: dict[str, Rule], report: Report) -> Section:
    section = Section({}, {})
    for key, value in given.items():
        name, at = key.lower(), given.places[key]
        rule = rules.get(name)
        if isinstance(value, Written):
            value = value.text if name in TEXT_KEYS else value.plain
        if name in section.places:
            report.warning(at, f'"{name}" is given twice, and only this one counts')
        if rule is None:
            report.error(at, f'unknown key "{key}"', suggest(key, rules))
        elif not rule.accepts(value):
            report.error(at, f'"{key}" must be {rule.description}')
        elif value is not None:
            if rule is TEXTS and isinstance(value, str):
                value = [value]
            section.values[name] = value
            section.places[name] = at
    for target in section.values.get("targets", []):
        if target.lower() not in ALL_TARGETS:
            at = section.places["targets"].find(target)
            report.error(at, f'unknown target "{target}"', suggest(target, ALL_TARGETS))
    return section


def _either_case(suffix: re.Match[str]) -> str:
    """The wildcards that match a suffix in capitals too."""
    return "".join(f"[{c.lower()}{c.upper()}]" if c in ascii_letters else c for c in suffix.group())


def _glob(pattern: str, folder: Path) -> tuple[Path, list[Path]]:
    """The folder in which the pattern's wildcards begin, and the files that it matches."""
    parts = Path(pattern).parts
    fixed = list(takewhile(lambda part: not re.search(r"[*?\[]", part), parts[:-1]))
    base = folder.joinpath(*fixed)
    wildcards = re.sub(r"(?<=\.)[\w.]+$", _either_case, "/".join(parts[len(fixed) :]))
    try:
        return base, sorted(path for path in base.glob(wildcards) if path.is_file())
    except (ValueError, OSError, NotImplementedError):
        return base, []


def _sources(top: Section, folder: Path, output: Path, report: Report) -> dict[Path, Path]:
    """Each source, and its output's name: its path from where the pattern's wildcards begin."""
    found: dict[Path, Path] = {}
    for pattern in top.values.get("sources", []):
        base, matches = _glob(pattern, folder)
        if real(output) != real(folder):
            matches = [path for path in matches if not real(path).is_relative_to(real(output))]
        if not matches:
            report.error(
                top.places["sources"].find(pattern),
                f'no file matches "{pattern}"',
                f"patterns start from the folder of {FILE_NAME}",
            )
        for path in matches:
            if path not in found:
                found[path] = path.relative_to(base).with_name(output_stem(path))
    return found


def _variants(top: Section, report: Report) -> dict[str, dict[str, Any]]:
    """Each variant's keys, by what it adds to the names of its outputs."""
    variants = {}
    for name, body in top.values.get("variants", {}).items():
        if not re.fullmatch(r"[\w#+-]+", name) or not MAPPING.accepts(body):
            at = top.values["variants"].places[name]
            report.error(at, "a variant has a plain name, and its own name: value lines")
        elif body:
            variants[f"-{name}"] = _checked(body, VARIANT_KEYS, report).values
        else:
            variants[f"-{name}"] = {}
    return variants or {"": {}}


def _settings(
    top: dict[str, Any], variant: dict[str, Any], overrides: Settings, folder: Path
) -> Settings:
    merged: dict[str, Any] = top | variant
    if "soundfont" in merged:
        merged["soundfont"] = folder / merged["soundfont"]
    if "font" in merged and exists(folder / merged["font"]):  # Or else it names a family.
        merged["font"] = folder / merged["font"]
    merged |= overrides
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
    known = {key: value for key, value in merged.items() if key in Settings.__annotations__}
    return cast(Settings, known)


def _targets(keys: dict[str, Any]) -> list[str]:
    return [
        name.lower()
        for name in keys.get("targets", [DEFAULT_TARGET])
        if name.lower() in ALL_TARGETS
    ]


def _check_clashes(tasks: list[Task], path: Path, top: Section, report: Report) -> None:
    """No file may be written from two sources, and no source may be written over."""
    origins = {real(task.source): path for task in tasks}
    for task in tasks:
        for output in task.outputs.values():
            origin = origins.setdefault(real(output), task.source)
            if origin != task.source:
                message = f'"{output}" would be written from both {origin} and {task.source}'
                report.error(top.places["sources"], message)


def read_project(
    path: Path, overrides: Settings, only_target: str | None, report: Report
) -> Project:
    """What the command line says wins over the file."""
    context = Context(encoding=overrides.get("encoding", ""))
    given = read_mapping(path, context, report, NUMBER_KEYS)
    top = _checked(given, KEYS, report)
    if "sources" not in top.values and not report.failed:
        raise Fault(
            whole_file(path), "the project has no sources", 'add a line: sources: ["*.song"]'
        )
    folder = path.parent
    output = folder / top.values.get("output", "build")
    sources = _sources(top, folder, output, report)
    tasks = []
    for ending, variant in _variants(top, report).items():
        settings = _settings(top.values, variant, overrides, folder)
        targets = [only_target] if only_target else _targets(top.values | variant)
        for source, name in sources.items():
            outputs = {
                target: output / target / f"{name}{ending}{ALL_TARGETS[target].suffix}"
                for target in targets
            }
            tasks.append(Task(source, outputs, settings, f"{name.as_posix()}{ending}"))
    _check_clashes(tasks, path, top, report)
    return Project(path, output, tasks, {source.parent for source in sources}, only_target)
