"""What the commands share: the options that reading a source takes, and showing diagnostics."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path

from smafc.pipeline.compile import Loaded, Settings, load_file
from smafc.pipeline.targets import ALL_TARGETS, TARGETS
from smafc.source.diagnostics import Diagnostic, Report, printable
from smafc.source.encodings import codec_named
from smafc.source.files import MAX_FILE, Contents, exists, save, write_to
from smafc.source.lazy import lazy
from smafc.source.position import Context, Stamps
from smafc.source.tuples import NamedTuple

PIPE = Path("-")
COLORS = {"error": 31, "warning": 33, "note": 36}

_read_mapping = lazy("smafc.source.yaml_files:read_mapping")
_as_written = lazy("smafc.source.written:as_written")
check_suffix = lazy("smafc.cli.suffixes:check_suffix")
_chosen_band = lazy("smafc.pipeline.bands:chosen_band")
_size_of = lazy("smafc.pipeline.rendering:size_of")
_to_json = lazy("json:dumps")


class BuildStatus(NamedTuple):
    """How a command's work ended, and the files whose change calls for doing it again."""

    exit_code: int
    watched: list[Stamps]  # as the files were when they were read


class UsageError(Exception):
    """A mistake on the command line, as opposed to one in a source."""

    def __str__(self) -> str:
        return printable(super().__str__())


def _definition(text: str) -> tuple[str, object]:
    """Numbers are numbers, but 007 and 1.10 would not come back as written, so they stay text."""
    name, equals, value = text.partition("=")
    if not equals or not name.isidentifier():
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, not {text!r}")
    if re.fullmatch(r"[-+]?(0|[1-9][0-9]{0,17})(\.(0|[0-9]*[1-9]))?", value):
        return name, _as_written(float(value) if "." in value else int(value), value)
    if value in ("true", "false"):
        return name, _as_written(value == "true", value)
    return name, value


def _encoding(name: str) -> str:
    if not (codec := codec_named(name)):
        raise argparse.ArgumentTypeError(f"unknown encoding {name!r}; try cp932 or cp1252")
    return codec


def _band(name: str) -> str:
    try:
        return str(_chosen_band(name))
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _size(text: str) -> object:
    try:
        return _size_of(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def number(kind: type, low: int, high: int) -> Callable[[str], object]:
    def convert(text: str) -> object:
        if not low <= (value := kind(text)) <= high:
            raise argparse.ArgumentTypeError(f"{text} is not from {low} to {high}")
        return value

    convert.__name__ = "number"
    return convert


def add_message_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--diagnostics",
        choices=["text", "json"],
        default="text",
        help="json prints one object a line, on standard error",
    )
    add_encoding_option(parser)


def add_encoding_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--encoding",
        type=_encoding,
        metavar="NAME",
        help="of text that is not Unicode, such as cp1251 or cp932",
    )


def add_tune_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--tune", metavar="NAME|NUMBER", help="which to read, of an RTTTL file with several"
    )


def add_accompany_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--accompany",
        type=_band,
        metavar="STYLE",
        help="add a band that follows the chords: auto, or one from smafc list bands",
    )


def add_cut_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("cutting").add_argument
    add("--from", metavar="WHEN", help="start at 20s, 1:05, bar:17, or a section, mark or marker")
    add("--to", metavar="WHEN", help="end there; the same name as --from means the end of it")
    add("--only", action="append", metavar="PARTS", help="keep these names or channels: lead,10")
    add("--mute", action="append", metavar="PARTS", help="leave these out")
    add("--fade-in", metavar="TIME", help="rise from silence, over 2s or 500ms")
    add("--fade-out", metavar="TIME", help="fall to silence")


def add_render_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("sound and video").add_argument
    add(
        "--via",
        type=str.lower,
        choices=TARGETS,
        metavar="TARGET",
        help="play the file of this target (default: ma3, or a compiled file as it is)",
    )
    add("--soundfont", type=Path, metavar="FILE.sf2", help="play General MIDI instruments from it")
    add("--size", type=_size, metavar="WxH", help="of a video, such as 1280x720")
    add("--font", metavar="FONT", help="for a video's words: a font file, or a family's name")


def context_of(options: argparse.Namespace) -> Context:
    """For a file that is read without being built."""
    return Context(
        encoding=options.encoding or "",
        tune=getattr(options, "tune", None) or "",
        band=getattr(options, "accompany", None) or "",
    )


def add_source_options(
    parser: argparse.ArgumentParser, target_help: str, targets: Collection[str] = ALL_TARGETS
) -> None:
    add = parser.add_argument
    add("-t", "--target", type=str.lower, choices=targets, help=target_help)
    add(
        "-I",
        dest="include",
        action="append",
        type=Path,
        metavar="DIR",
        help="look for includes here too",
    )
    add(
        "-D",
        dest="define",
        action="append",
        default=[],
        type=_definition,
        metavar="NAME=VALUE",
        help="a value for templates",
    )
    add(
        "--vars",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="a YAML file of such values",
    )
    add("--transpose", type=number(int, -48, 48), metavar="N", help="move the song by N semitones")
    add_accompany_option(parser)
    add_tune_option(parser)
    add("--root", type=Path, metavar="DIR", help="let sources read no file outside this folder")
    add("--strict", action="store_true", default=None, help="treat warnings as errors")
    add_message_options(parser)
    add_cut_options(parser)


def settings_of(options: argparse.Namespace) -> Settings:
    """Only what was said, so that a project's own settings show through."""
    settings: Settings = {}
    for name in Settings.__annotations__:
        if (value := getattr(options, name, None)) is not None:
            settings[name] = value  # type: ignore[literal-required]
    values: dict[str, object] = {}
    report = Report()
    for path in options.vars:
        values |= _read_mapping(path, context_of(options), report)
    show(report.diagnostics, options)
    settings["values"] = values | dict(options.define)
    return settings


def load(source: Path, settings: Settings) -> Loaded:
    if source == PIPE:
        return load_file(Path("<stdin>"), settings, sys.stdin.buffer.read(MAX_FILE))
    return load_file(source, settings)


def output_path(text: str, name: str) -> Path:
    """What -o means. In a folder, which need not exist if it ends in a slash, it is `name`."""
    path = Path(text)
    if text.endswith(("/", "\\")) or (path != PIPE and exists(path) and path.is_dir()):
        return path / name
    return path


def is_terminal() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def show(diagnostics: Iterable[Diagnostic], options: argparse.Namespace) -> None:
    for diagnostic in dict.fromkeys(diagnostics):
        text = str(diagnostic)
        if getattr(options, "diagnostics", "") == "json":
            end = {"end_line": diagnostic.end_line, "end_column": diagnostic.end_column}
            text = _to_json(diagnostic._asdict() | end)
        elif is_terminal() and not os.environ.get("NO_COLOR"):
            color = f"\x1b[1;{COLORS[diagnostic.severity]}m"
            text = text.replace(
                f": {diagnostic.severity}:", f": {color}{diagnostic.severity}:\x1b[0m", 1
            )
            text = re.sub(r"(?m)^( +\| +)(\^+)$", rf"\1{color}\2\033[0m", text)
        print(text, file=sys.stderr)


def save_files(
    files: Mapping[Path, Contents], inputs: Iterable[Path], options: argparse.Namespace
) -> bool:
    """Write all of the files and none over an input, or else show why not and return False.

    The file named - goes to standard output.
    """
    problems = save({path: data for path, data in files.items() if path != PIPE}, inputs)
    show(problems, options)
    if PIPE in files and not problems:
        write_to(sys.stdout.buffer, files[PIPE])
        sys.stdout.buffer.flush()
    return not problems
