"""Reading sources, and writing outputs whole or not at all."""

from __future__ import annotations

import codecs
import errno
import os
import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, TypeAlias

from smafc.source.diagnostics import Diagnostic, Fault
from smafc.source.encodings import codec_named, is_valid
from smafc.source.lazy import lazy
from smafc.source.position import Context, Position, Source, Stamps

if TYPE_CHECKING:
    from smafc.source.spool import Spool

Contents: TypeAlias = "bytes | Spool"  # of a file that is to be written

MAX_SOURCE = 5_000_000
MAX_FILE = 200_000_000
FIRST_READ = 1 << 20  # Asking for MAX_FILE bytes at once would set that much memory aside.
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

_advice = lazy("smafc.source.detection:advice")


def whole_file(name: str | Path) -> Position:
    """The position of a fault that has no line."""
    return Position.whole(Source(str(name), ""))


def clean(text: str) -> str:
    """Iron out what editors vary: the byte order mark, line ends and decomposed accents."""
    return unicodedata.normalize(
        "NFC", text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    )


def make_source(text: str, name: str, folder: Path, context: Context | None = None) -> Source:
    if len(text) > MAX_SOURCE:
        raise Fault(
            whole_file(name),
            f"this text has more than {MAX_SOURCE:,} characters, which is the limit for a source",
        )
    if not text.isascii():
        # Half a surrogate pair, as from a file name that is not UTF-8, cannot be written anywhere.
        text = re.sub("[\ud800-\udfff]", "\ufffd", text)
    return Source(name, clean(text), folder, context)


def read_bytes(path: Path, at: Position | None = None) -> bytes:
    """`at` is the statement that names the file, if there is one."""
    what = f'"{path}"' if at else "this file"
    try:
        with path.open("rb") as file:
            data = file.read(FIRST_READ)
            if len(data) == FIRST_READ:
                data += file.read(MAX_FILE)
    except (OSError, ValueError) as error:
        raise Fault(
            at or whole_file(path),
            f"cannot read {what}: {getattr(error, 'strerror', None) or error}",
        ) from None
    if len(data) > MAX_FILE:
        raise Fault(
            at or whole_file(path), f"{what} has more than {MAX_FILE:,} bytes, which is the limit"
        )
    return data


def real(path: Path) -> Path:
    """With links followed. Unlike `Path.resolve`, it takes a loop of them."""
    if "\0" in str(path):
        return path
    return Path(os.path.realpath(path))


def exists(path: Path) -> bool:
    return os.path.exists(path)  # noqa: PTH110 - Path.exists raises on a name that is too long.


def spelt_on_disk(path: Path) -> Path:
    """A source has its accents composed, and a file's name may not."""
    decomposed = Path(unicodedata.normalize("NFD", str(path)))
    if decomposed != path and not exists(path) and exists(decomposed):
        return decomposed
    return path


def stamps(paths: Iterable[Path | str]) -> Stamps:
    found: Stamps = {}
    for path in paths:
        found[str(path)] = None
        with suppress(OSError, ValueError):
            status = Path(path).stat()
            found[str(path)] = [status.st_mtime_ns, status.st_size]
    return found


def stamp(path: Path, context: Context) -> None:
    """Call it before the file is read or looked for, so that any later save shows as a change."""
    if str(path) not in context.stamps and not (exists(path) and path.is_dir()):
        context.stamps |= stamps([path])


def read_for(path: Path, at: Position) -> bytes:
    """A file that a source asks for. It must be an ordinary one, inside any root."""
    context = at.source.context
    if context.root and not real(path).is_relative_to(real(context.root)):
        raise Fault(at, f'"{path}" is outside {context.root}, to which this build is confined')
    stamp(path, context)
    if exists(path) and not path.is_file():
        raise Fault(at, f'"{path}" is not an ordinary file')
    if exists(path):
        context.read[path] = None
    else:
        context.missed[path] = None
    return read_bytes(path, at)


def read_named(name: str, at: Position) -> bytes:
    """Its path starts from the source's folder."""
    return read_for(spelt_on_disk(at.source.folder / name), at)


def unicode_codec(data: bytes) -> str:
    """The form of Unicode that a text is in, or nothing."""
    for mark, codec in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return codec
    for codec, high_bytes in (("utf-16-le", data[1:200:2]), ("utf-16-be", data[:200:2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return codec
    # Other text is hardly ever valid UTF-8 by chance, so a project may mix the two.
    if is_valid(data, "utf-8"):
        return "utf-8"
    return ""


def named_codec(context: Context | None, at: Position) -> str:
    """The encoding that the user has named, if any."""
    if not context or not context.encoding:
        return ""
    if codec := codec_named(context.encoding):
        return codec
    raise Fault(at, f'unknown encoding "{context.encoding}"', "try cp932 or cp1252")


def decode_source(data: bytes, name: str, folder: Path, context: Context | None = None) -> Source:
    codec = unicode_codec(data) or named_codec(context, whole_file(name)) or "utf-8"
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        at = Position(
            make_source(data.decode(codec, "replace"), name, folder),
            len(clean(data[: error.start].decode(codec, "replace"))),
        )
        hint = "save it as UTF-8" if b"\0" in data else _advice(data)
        raise Fault(at, f"this is not {codec.upper()} text", hint) from None
    if "\0" in text:
        raise Fault(whole_file(name), "this is not a text file", "save the source as UTF-8")
    return make_source(text, name, folder, context)


def write_to(stream: BinaryIO, contents: Contents) -> None:
    if isinstance(contents, bytes):
        stream.write(contents)
    else:
        contents.copy_to(stream)


def write_files(files: Mapping[Path, Contents]) -> None:
    """Nothing is replaced until every file has been written beside its place."""
    staged: dict[Path, Path] = {}
    devices = {}
    try:
        for path, data in files.items():
            try:
                if path.exists() and not path.is_file() and not path.is_dir():
                    devices[path] = data  # Renaming would replace the pipe or device itself.
                else:
                    _stage(real(path), data, staged)
            except OSError as error:
                raise OSError(error.errno, error.strerror, str(path)) from None
        for path, data in devices.items():
            with path.open("wb") as device:
                write_to(device, data)
        for temporary, path in staged.items():
            temporary.replace(path)
    finally:
        for temporary in staged:
            temporary.unlink(missing_ok=True)


def overwritten(outputs: Iterable[Path], inputs: Iterable[Path]) -> list[Diagnostic]:
    """An error for each of the outputs that is one of the inputs."""
    read = set(map(real, inputs))
    message = "this file is an input, and would be overwritten"
    return [Diagnostic("error", message, str(path)) for path in outputs if real(path) in read]


def save(files: Mapping[Path, Contents], inputs: Iterable[Path] = ()) -> list[Diagnostic]:
    """`write_files`, with what went wrong as diagnostics. It never overwrites one of the inputs."""
    if problems := overwritten(files, inputs):
        return problems
    try:
        write_files(files)
    except BrokenPipeError:
        raise
    except OSError as error:
        name = error.filename2 or error.filename or next(iter(files))
        return [Diagnostic("error", f"cannot write this file: {error.strerror}", str(name))]
    return []


def _stage(path: Path, data: Contents, staged: dict[Path, Path]) -> None:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "Is a directory")
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".smafc-{os.urandom(6).hex()}.tmp")
    with temporary.open("xb") as file:
        staged[temporary] = path
        write_to(file, data)
    if path.exists():
        temporary.chmod(path.stat().st_mode & 0o777)
