"""From a source to the bytes of each target."""

# Annotations are not postponed here, since a TypedDict would compile each of its own.
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, Unpack

from smafc.evaluate.song import evaluate
from smafc.lower.build import EXACT_MS, MAIN_FILE, Build, Files, Target
from smafc.optimize import passes
from smafc.pipeline import readers, targets
from smafc.pipeline.renderings import RENDERINGS, Request
from smafc.pipeline.targets import ALL_TARGETS, DEFAULT_TARGET, TARGETS
from smafc.score.record import record
from smafc.score.song import Score
from smafc.source import files
from smafc.source.diagnostics import Diagnostic, Report
from smafc.source.lazy import lazy
from smafc.source.position import Context, Position, Source
from smafc.source.tuples import NamedTuple
from smafc.syntax.includes import parse_all

if TYPE_CHECKING:
    from smafc.transform.excerpt.request import Cut

# Stages that most builds do without.
fit = lazy("smafc.pipeline.sizing:fit")
render = lazy("smafc.pipeline.rendering:render")
chosen_band = lazy("smafc.pipeline.bands:chosen_band")
add_band = lazy("smafc.pipeline.accompanying:add_band")
evaluate_with_band = lazy("smafc.pipeline.accompanying:evaluate_with_band")
cropped = lazy("smafc.transform.cut:cropped")
cut_of = lazy("smafc.transform.excerpt.request:cut_of")
whole_seconds = lazy("smafc.transform.excerpt.request:whole_seconds")
cut_score = lazy("smafc.transform.excerpt.song:cut_score")
transpose = lazy("smafc.transform.transpose:transpose")

StrPath = str | os.PathLike[str]
When = str | float | None  # A number is seconds.
Parts = str | int | Iterable[str | int] | None
CUT_SETTINGS = ("from", "from_", "to", "only", "mute", "fade_in", "fade_out")
# Python reserves the word, so a call spells it from_.
_From = TypedDict("_From", {"from": When}, total=False)


class Settings(_From, total=False):
    """The keyword arguments of `compile_text` and `compile_file`. docs/python.md explains them."""

    strict: bool
    optimize: bool | int
    tolerance: float
    max_bytes: int | None
    transpose: int
    values: Mapping[str, object]
    include: Iterable[StrPath]
    root: StrPath | None
    encoding: str
    tune: str | int
    accompany: str | None
    from_: When
    to: When
    only: Parts
    mute: Parts
    fade_in: When
    fade_out: When
    via: str | None
    size: str | tuple[int, int] | None
    font: StrPath | None
    soundfont: StrPath | None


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
    _files: Mapping[str, files.Contents]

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
        return bytes(self._files[MAIN_FILE])

    def files(self, path: StrPath) -> dict[Path, bytes]:
        """The compiled file at `path`, and the files that go beside it (XF's .XIH and .XKM)."""
        return {name: bytes(data) for name, data in contents_of(self, Path(path)).items()}

    def write(self, path: StrPath) -> None:
        """Write all of `files(path)`, or leave the disk as it was."""
        files.write_files(contents_of(self, Path(path)))


def contents_of(result: Result, main: Path) -> dict[Path, files.Contents]:
    """Like `Result.files`, but a rendered file is not read into memory."""
    if not result.ok:
        raise CompileError(result.diagnostics)
    found = {main: result._files[MAIN_FILE]}
    for suffix, data in result._files.items():
        if suffix != MAIN_FILE:
            found[main.with_suffix(suffix)] = data
    return found


class _Input(NamedTuple):
    """A source or another file, as it was read."""

    score: Score | None
    compiled_for: str = ""  # the target that it is a file of, if any


class Loaded(NamedTuple):
    """A source that has been read once, for any number of targets."""

    score: Score | None
    diagnostics: list[Diagnostic]
    context: Context
    settings: Settings
    draft: Score | None = None  # as much as was read, even if it has errors
    compiled_for: str = ""  # the target that the input is a file of, if any

    def build(self, target: str, request: Request | None = None) -> tuple[Result, Build | None]:
        """The build is the one that made the result, with whatever it gave up to fit.

        A rendered target has none.
        """
        if target in RENDERINGS:
            found, rendered = render(self, RENDERINGS[target], request or Request())
            return self._result(target, found, rendered), None
        if target not in TARGETS:
            raise ValueError(f"unknown target {target!r}; choose from {', '.join(ALL_TARGETS)}")
        report, build = Report(), None
        written: Files = {}
        if self.score:
            build = _new_build(self.score, TARGETS[target], report, self.settings)
            with report.catching():
                if build.max_bytes:
                    build, written = fit(build, build.max_bytes)
                else:
                    written = targets.write(build)
        return self._result(target, self.diagnostics + report.diagnostics, written), build

    def _result(
        self, target: str, found: list[Diagnostic], written: Mapping[str, files.Contents]
    ) -> Result:
        if self.settings.get("strict"):
            found = [d._replace(severity="error") if d.severity == "warning" else d for d in found]
        if any(diagnostic.severity == "error" for diagnostic in found):
            written = {}
        return Result(target, tuple(found), tuple(self.context.read), written)


def _new_build(score: Score, target: Target, report: Report, settings: Settings) -> Build:
    is_converted_ringtone = score.converted and score.smaf.at is not None
    if is_converted_ringtone and not target.obeys_start_and_stop:
        score = cropped(score)
    return Build(
        score,
        target,
        report,
        passes=_passes(settings, score.at, report),
        tolerance=settings.get("tolerance", EXACT_MS),
        max_bytes=settings.get("max_bytes"),
    )


def _passes(settings: Settings, at: Position, report: Report) -> frozenset[str]:
    """`optimize` is also a switch, which any true value turns on."""
    level = settings.get("optimize", True) or False
    if not isinstance(level, Hashable) or level not in passes.LEVELS:
        report.note(at, f"optimize={level!r} is taken as True; the levels are 0, 1 and 2")
        level = True
    return passes.LEVELS[level]


def asks_for_cut(settings: Mapping[str, object]) -> bool:
    return any(settings.get(name) is not None for name in CUT_SETTINGS)


def add_band_and_cut(score: Score, band: str, cut: "Cut | None", report: Report) -> None:
    """The band comes first, so that it is cut and faded with the rest."""
    if band and not report.failed:
        add_band(score, band, report)
    if cut and not report.failed:
        cut_score(score, cut)


def _load(read: Callable[[Context, Report], _Input], settings: Settings) -> Loaded:
    if unknown := settings.keys() - Settings.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    root, report = settings.get("root"), Report()
    context = Context(
        map(Path, settings.get("include", ())),
        settings.get("values"),
        Path(root) if root else None,
        settings.get("encoding", ""),
        str(settings.get("tune", "")),
        chosen_band(settings["accompany"]) if settings.get("accompany") else "",
    )
    cut = cut_of(settings) if asks_for_cut(settings) else None
    if cut:
        context.cut_seconds = whole_seconds(cut)
    score, compiled_for = None, ""
    with report.catching():
        score, compiled_for = read(context, report)
        if score:  # A source has got its band already.
            add_band_and_cut(score, context.band if score.converted else "", cut, report)
        if score and not report.failed and settings.get("transpose"):
            transpose(score, settings["transpose"], report)
    usable = None if report.failed else score
    return Loaded(usable, report.diagnostics, context, settings, score, compiled_for)


def _score(source: Source, report: Report) -> Score | None:
    if source.context.tune:
        report.note(Position.whole(source), "the choice of a tune is for RTTTL, and this is a song")
    tree = parse_all(source, report)
    if tree is None:
        return None
    evaluator = evaluate_with_band if source.context.band else evaluate
    return evaluator(tree, Position(source, 0), report)


def load_file(path: Path, settings: Settings, data: bytes | None = None) -> Loaded:
    """`data` stands in for the file's contents, as when they come from a pipe."""

    def read(context: Context, report: Report) -> _Input:
        files.stamp(path, context)
        contents = files.read_bytes(path) if data is None else data
        reader = readers.reader_for(path, contents)
        if reader and reader.to_source:
            score = _score(reader.to_source(path, contents, context, report), report)
            if score:
                score.transcribed = True
            return _Input(score)
        if reader:
            reading = readers.read(path, contents, report, context)
            return _Input(reading.score, reading.listing.target if reader.is_compiled else "")
        source = files.decode_source(contents, str(path), path.parent, context)
        return _Input(_score(source, report))

    return _load(read, settings)


def compile_text(
    text: str,
    target: str = DEFAULT_TARGET,
    *,
    name: str = "<text>",
    folder: StrPath = ".",
    **settings: Unpack[Settings],
) -> Result:
    """Compile .song text, or a template if `name` ends in .j2. Its paths start from `folder`."""

    def read(context: Context, report: Report) -> _Input:
        return _Input(_score(files.make_source(text, name, Path(folder), context), report))

    return _load(read, settings).build(target)[0]


def compile_file(
    path: StrPath, target: str = DEFAULT_TARGET, **settings: Unpack[Settings]
) -> Result:
    """Compile a source, or convert a MusicXML, MIDI, SMAF, RTTTL or audio file."""
    return load_file(Path(path), settings).build(target)[0]
