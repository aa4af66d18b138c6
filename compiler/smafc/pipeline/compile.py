"""From a source to the bytes of each target."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, TypedDict, Unpack

from smafc.evaluate.song import evaluate
from smafc.lower.build import EXACT_MS, PASSES, Build, Files
from smafc.pipeline import readers
from smafc.pipeline.targets import TARGETS
from smafc.score.record import record
from smafc.score.song import Score
from smafc.source import files
from smafc.source.diagnostics import Diagnostic, Report
from smafc.source.position import Context, Position, Source
from smafc.syntax.includes import parse_all

StrPath = str | os.PathLike[str]


class Settings(TypedDict, total=False):
    """The keyword arguments of `compile_text` and `compile_file`. docs/python.md explains them."""

    strict: bool
    optimize: bool
    tolerance: float
    max_bytes: int | None
    transpose: int
    values: Mapping[str, object]
    include: Iterable[StrPath]
    root: StrPath | None
    encoding: str


class CompileError(Exception):
    """Raised when the bytes of a failed build are asked for."""

    def __init__(self, diagnostics: tuple[Diagnostic, ...]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


@record
class Result:
    """What one source gave for one target."""

    target: str
    diagnostics: tuple[Diagnostic, ...]
    dependencies: tuple[Path, ...]  # the files that the source read
    _files: Mapping[str, bytes]

    def __repr__(self) -> str:
        return f"Result(target={self.target!r}, ok={self.ok}, diagnostics={self.diagnostics!r})"

    @property
    def ok(self) -> bool:
        return bool(self._files)

    @property
    def data(self) -> bytes:
        """The compiled file. Raises CompileError if there is none."""
        if not self.ok:
            raise CompileError(self.diagnostics)
        return self._files[""]

    def files(self, path: StrPath) -> dict[Path, bytes]:
        """The compiled file at `path`, and the files that go beside it (XF's .XIH and .XKM)."""
        main = Path(path)
        return {main: self.data} | {
            main.with_suffix(s): data for s, data in self._files.items() if s
        }

    def write(self, path: StrPath) -> None:
        """Write all of `files(path)`, or leave the disk as it was."""
        files.write_files(self.files(path))


class Loaded(NamedTuple):
    """A source that has been read once, for any number of targets."""

    score: Score | None
    diagnostics: list[Diagnostic]
    context: Context
    settings: Settings

    def build(self, target: str) -> tuple[Result, Build | None]:
        """The build is the one that made the result, with whatever it gave up to fit."""
        if target not in TARGETS:
            raise ValueError(f"unknown target {target!r}; choose from {', '.join(TARGETS)}")
        report, build, settings = Report(), None, self.settings
        written: Files = {}
        if self.score:
            passes = frozenset(PASSES if settings.get("optimize", True) else ())
            build = Build(
                _for_target(self.score, target),
                target,
                report,
                passes,
                settings.get("tolerance", EXACT_MS),
                settings.get("max_bytes"),
            )
            with report.catching():
                if build.max_bytes:
                    from smafc.pipeline.sizing import fit

                    build, written = fit(build)
                else:
                    written = TARGETS[target].write(build)
        found = self.diagnostics + report.diagnostics
        if settings.get("strict"):
            found = [d._replace(severity="error") if d.severity == "warning" else d for d in found]
        failed = any(diagnostic.severity == "error" for diagnostic in found)
        return (
            Result(target, tuple(found), tuple(self.context.read), {} if failed else written),
            build,
        )


def _for_target(score: Score, target: str) -> Score:
    """A ringtone that is converted for a MIDI player, which knows no start and stop points."""
    if not (score.converted and score.smaf.at and TARGETS[target].suffix != ".mmf"):
        return score
    from copy import deepcopy

    from smafc.transform.cut import crop

    crop(score := deepcopy(score))
    return score


def _load(read: Callable[[Context, Report], Score | None], settings: Settings) -> Loaded:
    if unknown := settings.keys() - Settings.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    root, report, score = settings.get("root"), Report(), None
    context = Context(
        map(Path, settings.get("include", ())),
        settings.get("values"),
        Path(root) if root else None,
        settings.get("encoding", ""),
    )
    with report.catching():
        score = read(context, report)
        if score and not report.failed and settings.get("transpose"):
            from smafc.transform.transpose import transpose

            transpose(score, settings["transpose"])
    return Loaded(None if report.failed else score, report.diagnostics, context, settings)


def _score(source: Source, report: Report) -> Score | None:
    tree = parse_all(source, report)
    return None if tree is None else evaluate(tree, Position(source, 0), report)


def load_file(path: Path, settings: Settings, data: bytes | None = None) -> Loaded:
    """`data` stands in for the file's contents, as when they come from a pipe."""

    def read(context: Context, report: Report) -> Score | None:
        contents = files.read_bytes(path) if data is None else data
        if readers.kind_of(path, contents):
            return readers.read(path, contents, report, context).score
        return _score(files.decode_source(contents, str(path), path.parent, context), report)

    return _load(read, settings)


def compile_text(
    text: str,
    target: str = "ma3",
    *,
    name: str = "<text>",
    folder: StrPath = ".",
    **settings: Unpack[Settings],
) -> Result:
    """Compile .song text, or a template if `name` ends in .j2. Its paths start from `folder`."""

    def read(context: Context, report: Report) -> Score | None:
        return _score(files.make_source(text, name, Path(folder), context), report)

    return _load(read, settings).build(target)[0]


def compile_file(path: StrPath, target: str = "ma3", **settings: Unpack[Settings]) -> Result:
    """Compile a source, or convert a MIDI, SMAF, RTTTL or audio file."""
    return load_file(Path(path), settings).build(target)[0]
