"""Make ringtones, MIDI files, sound, video or timed words, or build the project."""

from __future__ import annotations

import argparse
import os
import sys
from functools import partial
from pathlib import Path

from smafc.cli.common import (
    PIPE,
    BuildStatus,
    UsageError,
    add_render_options,
    add_source_options,
    check_suffix,
    load,
    number,
    output_path,
    save_files,
    settings_of,
    show,
)
from smafc.lower.build import Build
from smafc.optimize.passes import CHIP, LEVELS
from smafc.pipeline.compile import Loaded, Result, Settings, contents_of
from smafc.pipeline.readers import old_side_files
from smafc.pipeline.renderings import RENDER_SETTINGS, RENDERING_FOR, RENDERINGS, Rendering, Request
from smafc.pipeline.targets import ALL_TARGETS, DEFAULT_FOR, DEFAULT_TARGET, TARGETS, output_stem
from smafc.source.diagnostics import Diagnostic
from smafc.source.files import Contents, overwritten, real, stamps
from smafc.source.lazy import lazy
from smafc.source.position import Stamps
from smafc.source.tuples import NamedTuple

_build_project = lazy("smafc.cli.project:build_project")
_check_rendered_suffix = lazy("smafc.cli.suffixes:check_rendered_suffix")
_progress_of = lazy("smafc.cli.long_work:progress_of")
_tidy_on_signals = lazy("smafc.cli.long_work:tidy_on_signals")
_depfile_rules = lazy("smafc.cli.depfile:rules")
_misread_names = lazy("smafc.cli.depfile:misread_names")
_print_sizes = lazy("smafc.cli.sizes:print_sizes")
_watch = lazy("smafc.cli.watch:watch")


class Output(NamedTuple):
    """A file to write, and the target to write it for."""

    path: Path
    target: str


class Compiled(NamedTuple):
    """One source, ready to be written."""

    source: Path
    inputs: list[Path]
    stamps: Stamps
    files: dict[Path, Contents]  # none if it failed
    to_report: list[tuple[Path, Result, Build | None]]


Plan = dict[Path, list[Output]]  # by source


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "sources",
        nargs="*",
        type=Path,
        metavar="SOURCE",
        help=(
            "a .song or .song.j2, a MusicXML, MIDI, SMAF, RTTTL or audio file, or - for standard"
            " input; with"
            " none, the project"
        ),
    )
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="OUT",
        help="a file, a folder/, or - (may be repeated; default: beside the source)",
    )
    add_source_options(parser, "what to write (default: by the output's extension, or ma3)")
    add_render_options(parser)
    add(
        "-O",
        dest="level",
        choices=[str(level) for level in LEVELS],
        help="-O0 turns the optimiser off; -O2 makes ma3 smaller, and the same to the chip",
    )
    add(
        "--tolerance",
        type=number(float, 0, 1000),
        metavar="MS",
        help="let events move this far (default: 2)",
    )
    add(
        "--max-bytes",
        type=number(int, 1, 2**31),
        metavar="N",
        help="give up what harms least until it fits",
    )
    add("--report", action="store_true", help="show bytes by chunk, and what each pass saved")
    add("--depfile", type=Path, metavar="FILE", help="write what was read, for make or ninja")
    add("--watch", action="store_true", help="build again whenever a file changes")
    add(
        "-j",
        "--jobs",
        type=number(int, 1, 1024),
        metavar="N",
        help="for a project (default: every core)",
    )


def run(options: argparse.Namespace) -> int:
    options.optimize = options.level and int(options.level)
    if options.sources:
        plan = {source: _outputs(source, options) for source in options.sources}
        _check_paths(plan, options)
        _check_render_settings(plan, options)
        _check_level(plan, options)
        build = partial(_render_all if _renderings(plan) else _build_all, plan, options)
    elif options.output or options.depfile or options.report:
        raise UsageError(
            "-o, --depfile and --report need a SOURCE; a project names its own output folder"
        )
    else:
        build = partial(_build_project, options)
    if options.watch:
        _watch(build, options)
    return build().exit_code


def _renderings(plan: Plan) -> list[Rendering]:
    targets = {output.target for outputs in plan.values() for output in outputs}
    return [RENDERINGS[target] for target in targets if target in RENDERINGS]


def _check_render_settings(plan: Plan, options: argparse.Namespace) -> None:
    """Warn of an option that none of the outputs has a use for."""
    used = {name for rendering in _renderings(plan) for name in rendering.settings}
    for name in RENDER_SETTINGS:
        if getattr(options, name) and name not in used:
            suffixes = ", ".join(
                each.suffix for each in RENDERINGS.values() if name in each.settings
            )
            show([Diagnostic("warning", f"--{name} is only for {suffixes}", "smafc")], options)


def _check_level(plan: Plan, options: argparse.Namespace) -> None:
    targets = {output.target for outputs in plan.values() for output in outputs}
    if options.optimize == 2 and targets.isdisjoint(CHIP):
        message = "-O2 makes only files of target ma3 smaller, and no output is one"
        show([Diagnostic("note", message, "smafc")], options)


def _render_all(plan: Plan, options: argparse.Namespace) -> BuildStatus:
    with _tidy_on_signals():
        return _build_all(plan, options)


def _build_all(plan: Plan, options: argparse.Namespace) -> BuildStatus:
    """Nothing is written until all are compiled, as one's output may be another's input."""
    watched = [stamps(options.vars)]
    settings = settings_of(options)
    if options.target in TARGETS:
        settings.setdefault("via", options.target)
    songs = [_compile(source, outputs, settings, options) for source, outputs in plan.items()]
    watched += [song.stamps for song in songs]
    inputs = [path for song in songs for path in song.inputs]
    _check_clashes([(path, song.source) for song in songs for path in song.files], options.depfile)
    if options.depfile and (problems := overwritten([options.depfile], inputs)):
        show(problems, options)
        return BuildStatus(1, watched)
    written = [_write(song, inputs, options) for song in songs]
    ok = all(written)
    if ok and options.depfile:
        ok = _write_depfile(plan, songs, options)
    return BuildStatus(int(not ok), watched)


def _compile(
    source: Path, outputs: list[Output], settings: Settings, options: argparse.Namespace
) -> Compiled:
    loaded = load(source, settings)
    built = [(output.path, *_build_one(loaded, output, options)) for output in outputs]
    inputs = [*options.vars, *loaded.context.read]
    if source != PIPE:
        inputs.insert(0, source)
    show((diagnostic for _, result, _ in built for diagnostic in result.diagnostics), options)
    files: dict[Path, Contents] = {}
    if all(result.ok for _, result, _ in built):
        files = _files_of([(path, result) for path, result, _ in built])
        if not _side_files_allow(outputs, files, options):
            files = {}
    return Compiled(source, inputs, loaded.context.stamps, files, built if options.report else [])


def _build_one(
    loaded: Loaded, output: Output, options: argparse.Namespace
) -> tuple[Result, Build | None]:
    if output.target not in RENDERINGS:
        return loaded.build(output.target)
    with _progress_of(output.path.name, options) as progress:
        return loaded.build(
            output.target, Request(output.path.stem if output.path != PIPE else "", progress)
        )


def _side_files_allow(
    outputs: list[Output], files: dict[Path, Contents], options: argparse.Namespace
) -> bool:
    """Warn of old ones, which stop a strict build."""
    midi = [
        path for path, target in outputs if ALL_TARGETS[target].format == "midi" and path != PIPE
    ]
    found = [warning for path in midi for warning in old_side_files(path, files)]
    if options.strict:
        found = [warning._replace(severity="error") for warning in found]
    show(found, options)
    return not (found and options.strict)


def _files_of(results: list[tuple[Path, Result]]) -> dict[Path, Contents]:
    files: dict[Path, Contents] = {}
    for output, result in results:
        made = contents_of(result, output)
        if output == PIPE and len(made) > 1:
            raise UsageError("this song has side files, so it cannot go to standard output")
        for path, data in made.items():
            if files.setdefault(path, data) != data:
                raise UsageError(f'"{path}" would be written twice, once as a side file')
    return files


def _write(song: Compiled, inputs: list[Path], options: argparse.Namespace) -> bool:
    """Write all of one source's outputs, or else none and return False."""
    if not song.files or not save_files(song.files, inputs, options):
        return False
    is_piped = PIPE in song.files or options.depfile == PIPE
    for path, result, build in song.to_report:
        if build:
            _print_sizes(path, result, build, sys.stderr if is_piped else sys.stdout)
        else:
            show([Diagnostic("note", "--report is for SMAF and MIDI files", str(path))], options)
    return True


def _write_depfile(plan: Plan, songs: list[Compiled], options: argparse.Namespace) -> bool:
    rules = ""
    for song in songs:
        outputs = [output.path for output in plan[song.source]]
        show(_misread_names(outputs, song.inputs), options)
        rules += _depfile_rules(outputs, song.inputs)
    return save_files({options.depfile: rules.encode("utf-8", "surrogateescape")}, [], options)


def _target_for(text: str, path: Path, chosen: str | None) -> str:
    """-t applies to the outputs of its own kind, so that one call can write a .mmf and a .mid."""
    if rendered := RENDERING_FOR.get(path.suffix.lower()):
        return rendered
    default = DEFAULT_FOR.get(path.suffix.lower())
    if chosen and (not default or TARGETS[default].format == ALL_TARGETS[chosen].format):
        return chosen
    if default:
        return default
    if path == PIPE:
        return DEFAULT_TARGET
    raise UsageError(
        f'cannot tell what to write to "{text}": end it in .mmf, .spf, .mid or .kar, or give -t;'
        f" for sound, video or timed words, end it in one of {' '.join(RENDERING_FOR)}"
    )


def _outputs(source: Path, options: argparse.Namespace) -> list[Output]:
    chosen = options.target
    name = output_stem(source) + ALL_TARGETS[chosen or DEFAULT_TARGET].suffix
    beside_source = "-" if source == PIPE else f"{source.parent}/"
    outputs = []
    for text in options.output or [beside_source]:
        path = output_path(text, name)
        outputs.append(Output(path, _target_for(text, path, chosen)))
    is_rendered_from = chosen in TARGETS and any(each.target in RENDERINGS for each in outputs)
    if chosen and not is_rendered_from and all(output.target != chosen for output in outputs):
        raise UsageError(
            f"target {chosen} writes {ALL_TARGETS[chosen].suffix} files, but no output is one"
        )
    return outputs


def _check_paths(plan: Plan, options: argparse.Namespace) -> None:
    sources = {real(source) for source in plan if source != PIPE}
    for path, target in (output for outputs in plan.values() for output in outputs):
        if real(path) in sources or path.suffix.lower() in (".song", ".j2"):
            raise UsageError(
                f'"{path}" is a source, and would be overwritten; name another output with -o'
            )
        if target in RENDERINGS:
            _check_rendered_suffix(path, target)
        elif path.suffix.lower() not in DEFAULT_FOR:
            check_suffix(path, TARGETS[target].format)
        if path == PIPE and sys.stdout.isatty() and ALL_TARGETS[target].format != "words":
            raise UsageError("a compiled file would garble the terminal; name a file with -o")
    written = [(output.path, source) for source, outputs in plan.items() for output in outputs]
    _check_clashes(written, options.depfile)
    if options.depfile:
        check_suffix(options.depfile, "depfile")
    if options.watch and PIPE in plan:
        raise UsageError("standard input cannot be watched")


def _check_clashes(written: list[tuple[Path, Path]], depfile: Path | None) -> None:
    """Each of the files, which come with their sources, needs a place of its own."""
    places: dict[Path, tuple[Path, Path]] = {}
    for path, source in written:
        if real(path) in places:
            _, other = places[real(path)]
            raise UsageError(_clash(path, other, source))
        places[real(path)] = path, source
    if depfile and real(depfile) in places and depfile != Path(os.devnull):
        raise UsageError(f'"{depfile}" would be both an output and the depfile')
    for path in [path for path, _ in written] + ([depfile] if depfile else []):
        for folder in places.keys() & real(path).parents:
            file, _ = places[folder]
            raise UsageError(f'"{file}" would be both a file and the folder of "{path}"')


def _clash(path: Path, one: Path, other: Path) -> str:
    if one == other:
        return f'"{path}" would be written twice'
    advice = "for several sources give -o a folder/"
    if output_stem(one) == output_stem(other):
        advice = "rename one, or build them apart"
    return f'"{path}" would be written from both {one} and {other}; {advice}'
