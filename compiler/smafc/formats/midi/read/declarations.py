"""What a MIDI file says about the encoding of its own text."""

from __future__ import annotations

import re

from smafc.formats.midi import smf
from smafc.formats.midi.read.messages import Message
from smafc.formats.midi.xf import CODE_SET_TAGS
from smafc.media import charsets
from smafc.source.encodings import is_valid
from smafc.source.lazy import lazy

_is_garbled = lazy("smafc.source.oddness:is_garbled")

TAGGED_SETS = {tag.lower(): symbol for symbol, tag in CODE_SET_TAGS.items()}
# What programs write under each of XF's symbols, when they do not keep to XF's own set.
WIDER_CODECS = {"L1": "cp1252", "KR": "cp949", "HZ": "gb18030", "B5": "cp950"}
SYMBOLS = {
    **{codec: symbol for symbol, codec in (charsets.CODECS | WIDER_CODECS).items()},
    "utf-8": "UTF8",
}
# How the names after Soft Karaoke's @L begin. Editors write ENGL for any language, so it is absent.
LANGUAGE_CODECS = {
    b"RUS|BUL|BEL": ("cp1251", "koi8-r", "cp866", "iso8859-5"),
    b"UKR": ("cp1251", "koi8-u"),
    b"CHI|ZH": ("gb18030", "cp950"),
    b"KOR": ("cp949",),
    b"JAP|JP": ("cp932", "euc_jp"),
    b"POL|CZE|CES|SLO|HUN|MAG|CRO|HRV|ROM": ("cp1250", "iso8859-2"),
    b"FR[AE]|GER|DEU|SPA|ESP|ITA|POR|DUT|SWE|DAN|NOR|FIN": ("cp1252", "cp850", "mac-roman"),
    b"GRE|ELL": ("cp1253", "iso8859-7"),
    b"TUR": ("cp1254",),
    b"HEB": ("cp1255",),
    b"ARA": ("cp1256",),
    b"LIT|LAT?V|EST": ("cp1257",),
    b"THA": ("cp874",),
}


def _named_symbol(message: Message) -> str:
    """The character set that $Lyrc or a tag such as {@JP} names, if we know it."""
    if message.kind == smf.CUE and message.data.startswith(b"$Lyrc:"):
        symbol = message.data.split(b":")[-1].decode("latin-1").strip().upper()
        return symbol if symbol in charsets.CODECS else ""
    tag, closing, _ = message.data[:8].lower().partition(b"}")
    return TAGGED_SETS.get(tag + closing, "")


def declared_symbol(texts: list[Message]) -> str:
    """The first that is named. Where a file has both, a tag wins over a header of its time."""
    naming = [message for message in texts if _named_symbol(message)]
    first = min(naming, key=lambda message: (message.tick, message.kind == smf.CUE), default=None)
    return _named_symbol(first) if first else ""


def with_changes_of_set(messages: list[Message]) -> list[Message]:
    """Lyric events name their character set, from where their chunk leaves the file's first."""
    texts = [message for message in messages if message.kind in (smf.LYRIC, smf.CUE)]
    opening = declared_symbol(texts)
    if not opening:
        return messages
    in_force = dict.fromkeys(_latin_until_tagged(texts), "L1") if opening != "L1" else {}
    found = []
    for message in messages:
        symbol = _named_symbol(message) if message.kind in (smf.LYRIC, smf.CUE) else ""
        if symbol and (symbol != opening or message.chunk in in_force):
            in_force[message.chunk] = symbol
        if message.kind == smf.LYRIC and message.chunk in in_force:
            message = message._replace(charset=in_force[message.chunk])
        found.append(message)
    return found


def _latin_until_tagged(texts: list[Message]) -> list[str]:
    """The chunks that sing before their first tag. Latin-1 holds until then, if it makes sense."""
    first_names = {message.chunk: message for message in reversed(texts) if _named_symbol(message)}
    found = []
    for chunk, name in first_names.items():
        earlier = (
            m for m in texts if (m.chunk, m.kind) == (chunk, smf.LYRIC) and m.tick < name.tick
        )
        words = b"".join(m.data for m in earlier if not m.data.startswith(b"{")).strip()
        if name.kind == smf.LYRIC and words and not _is_garbled(words.decode("latin-1")):
            found.append(chunk)
    return found


def codec_of_symbol(symbol: str, data: bytes) -> str:
    """XF's own codec, unless the data needs the wider one."""
    own = charsets.CODECS[symbol]
    wider = WIDER_CODECS.get(symbol, own)
    if data.isascii():
        return own
    if symbol == "VN" and is_valid(data, "utf-8"):  # TCVN is hardly ever that by chance.
        return "utf-8"
    if symbol == "L1":  # Latin-1 takes any byte, but has controls where Windows has quotes.
        return wider if is_valid(data, wider) else own
    return own if is_valid(data, own) else wider


def language_codecs(texts: list[Message]) -> tuple[str, ...]:
    """The usual encodings of the language that @L names."""
    for message in texts:
        if message.kind == smf.TEXT and message.data.startswith(b"@L"):
            language = message.data[2:].strip().upper()
            for names, codecs in LANGUAGE_CODECS.items():
                if re.match(names, language):
                    return codecs
    return ()


def symbol_of(texts: list[Message], codec: str) -> str:
    """The character set of texts that have been read with this codec, if `charset` has it."""
    if all(message.data.isascii() for message in texts):
        return declared_symbol(texts)
    return declared_symbol(texts) or SYMBOLS.get(codec, "")
