"""A MIDI file's text events to UTF-8, which is all that the rest of the reader sees.

One encoding is chosen for the file: the user's, a declared one, UTF-8, or else a guess.
Only words that follow a declared change of character set have another.
"""

from __future__ import annotations

import codecs
import re

from smafc.formats.midi import smf
from smafc.formats.midi.read.declarations import (
    codec_of_symbol,
    declared_symbol,
    language_codecs,
    with_changes_of_set,
)
from smafc.formats.midi.read.messages import Message
from smafc.formats.reading import ReaderState
from smafc.media import charsets
from smafc.source.encodings import is_mostly_utf8, is_valid
from smafc.source.lazy import lazy

# Most files hold only ASCII, and need none of these.
_guess = lazy("smafc.source.detection:guess")
_name_of = lazy("smafc.source.detection:name_of")
_is_garbled = lazy("smafc.source.oddness:is_garbled")
_guess_aloud = lazy("smafc.formats.guessing:guess_aloud")

TEXT_EVENTS = range(0x01, 0x0A)
UTF16_MARKS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
NEED_A_MARK = ("utf-16", "utf-32")  # Python decodes these piece by piece only after a mark.
LINE_START = re.compile(rb"\A(?:@[A-Z]|[/\\])")
ISO_2022_KANJI = b"\x1b$B"

# Events whose text runs on from one to the next, by their places among the file's messages.
Run = dict[int, Message]


def in_utf8(messages: list[Message], state: ReaderState) -> tuple[list[Message], str]:
    """The same messages, with no byte order marks or padding in their text, and its codec."""
    texts: dict[int, str] = {}
    undecided: list[Run] = []
    if not state.encoding:
        messages = with_changes_of_set(messages)
    for run in _runs(messages):
        texts |= _self_declared(run, state)
        rest = {place: _unpadded(message) for place, message in run.items() if place not in texts}
        if rest and (symbol := next(iter(rest.values())).charset):
            texts |= _decode_run(rest, codec_of_symbol(symbol, _as_lines([rest])), state)
        elif rest:
            undecided.append(rest)
    has_mark = any(messages[place].data.startswith(codecs.BOM_UTF8) for place in texts)
    declared = declared_symbol([message for message in messages if message.kind in TEXT_EVENTS])
    codec = _choose(undecided, declared, has_mark, state)
    for run, run_codec in zip(undecided, _with_strays(undecided, codec, state), strict=True):
        texts |= _decode_run(run, run_codec, state)
    recoded = list(messages)
    for place, text in texts.items():
        data = text.replace("\ufeff", "").rstrip("\0").encode("utf-8", "replace")
        recoded[place] = messages[place]._replace(data=data)
    return recoded, codec


def _runs(messages: list[Message]) -> list[Run]:
    """A track's lyric events make a run, and so do its plain text events. Others stand alone."""
    runs: dict[object, Run] = {}
    for place, message in enumerate(messages):
        if message.kind in (smf.LYRIC, smf.TEXT):
            runs.setdefault((message.chunk, message.kind, message.charset), {})[place] = message
        elif message.kind in TEXT_EVENTS:
            runs[place] = {place: message}
    return list(runs.values())


def _unpadded(message: Message) -> Message:
    return message._replace(data=message.data.rstrip(b"\0"))


def _self_declared(run: Run, state: ReaderState) -> dict[int, str]:
    """The events with an encoding of their own: after a byte order mark, or XF's XFln header."""
    texts = {}
    utf16 = ""  # Its mark holds for the events that follow.
    for place, message in run.items():
        data = message.data
        utf16 = UTF16_MARKS.get(data[:2], utf16)
        if data.startswith(codecs.BOM_UTF8) and is_valid(data, "utf-8"):
            texts[place] = data.decode()
        elif data.startswith(b"XFln:") and (codec := _header_codec(data, state)):
            texts[place] = _decode(data, codec, state)
        elif utf16 and len(data) % 2 == 0 and not _is_plain_ascii(data):
            texts[place] = _decode(data, utf16, state)
    return texts


def _is_plain_ascii(data: bytes) -> bool:
    """Whether an event among UTF-16 ones is not UTF-16 itself."""
    return data == b"\r\n" or bool(re.fullmatch(rb"(@[A-Z]|\{[@#])[ -~]*", data))


def _header_codec(header: bytes, state: ReaderState) -> str:
    symbol = header.split(b":")[1].decode("latin-1")
    if symbol not in charsets.CODECS or (symbol == "L1" and state.encoding):
        return ""
    return codec_of_symbol(symbol, header)


def _as_lines(runs: list[Run]) -> bytes:
    """With the syllables joined into words again, which is what detection knows."""
    return b"\n".join(
        b"".join(LINE_START.sub(b"\n", message.data) for message in run.values()) for run in runs
    )


def _choose(runs: list[Run], symbol: str, has_mark: bool, state: ReaderState) -> str:
    """`symbol` is the character set that the file declares, if any."""
    if state.encoding:
        return state.encoding
    events = [message for run in runs for message in run.values()]
    data = _as_lines(runs)
    if has_mark and not data.isascii() and is_valid(data, "utf-8"):
        return "utf-8"
    if symbol and (declared := _declared_codec(symbol, events, data, state)):
        return declared
    if data.isascii() and ISO_2022_KANJI in data:
        return "iso2022_jp"
    if is_mostly_utf8(data):
        return "utf-8"
    return str(_guess_aloud(data, state, language_codecs(events)))


def _declared_codec(symbol: str, events: list[Message], data: bytes, state: ReaderState) -> str:
    """Nothing if the declaration cannot be meant for this text."""
    codec = codec_of_symbol(symbol, data)
    if data.isascii():
        return codec
    if not is_valid(data, codec) and is_valid(data, "utf-8"):
        return ""
    # Vietnamese has so many accents that true words would pass for garbled.
    if symbol != "VN" and _is_garbled(data.decode(codec, "replace")):
        if all(message.data.isascii() for message in events if message.kind == smf.LYRIC):
            return ""  # It speaks for the lyrics, and a Japanese file may have English ones.
        likely = "utf-8" if is_mostly_utf8(data) else _guess(data).codec
        if data.decode(likely, "replace") != data.decode(codec, "replace"):
            state.report.warning(
                state.at,
                f"the text is read as the declared {symbol}, but looks like {_name_of(likely)}",
                f"if it comes out wrong, say --encoding {likely}",
            )
    return codec


def _with_strays(runs: list[Run], codec: str, state: ReaderState) -> list[str]:
    """Each run's codec. Words in UTF-8 are often added to an older file, whose names are not."""
    if codec != "utf-8" or state.encoding:
        return [codec] * len(runs)
    is_utf8 = [is_mostly_utf8(_as_lines([run])) for run in runs]
    strays = [run for run, fits in zip(runs, is_utf8, strict=True) if not fits]
    older = _guess_aloud(_as_lines(strays), state, what="some text") if strays else codec
    return [codec if fits else older for fits in is_utf8]


def _decode_run(run: Run, codec: str, state: ReaderState) -> dict[int, str]:
    """A character that is split between events goes to the one where it starts."""
    joined = b"".join(message.data for message in run.values())
    if codec in NEED_A_MARK or not is_valid(joined, codec):
        return {place: _decode(message.data, codec, state) for place, message in run.items()}
    decoder = codecs.getincrementaldecoder(codec)("replace")
    texts = dict.fromkeys(run, "")
    unfinished: int | None = None  # the event where the bytes that the decoder holds began
    for place, message in run.items():
        text = decoder.decode(message.data)
        if unfinished is not None and text:
            texts[unfinished] += text[0]
            text, unfinished = text[1:], None
        texts[place] += text
        held_bytes, _ = decoder.getstate()
        if held_bytes and unfinished is None:
            unfinished = place
    return texts


def _decode(data: bytes, codec: str, state: ReaderState) -> str:
    if not is_valid(data, codec):
        state.report.warning(
            state.at,
            f"some text is not valid {codec}, and is shown as \ufffd",
            "if it is in another encoding, name that with --encoding",
        )
    return data.decode(codec, "replace")
