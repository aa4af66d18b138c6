"""Guessing the encoding of text that is not Unicode.

chardet says how much each reading resembles a language. On a few words that is too little to go by,
so a reading also loses for whatever writers seldom write, and for being in a rare encoding.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from smafc.source.encodings import is_mostly_utf8
from smafc.source.lazy import lazy
from smafc.source.oddness import NOT_TEXT, is_garbled, oddness
from smafc.source.scripts import HAN, HANGUL
from smafc.source.tuples import NamedTuple

_detect = lazy("chardet:detect")

SAMPLE_BYTES = 4000
NO_MATCH = 0.1  # the confidence that chardet gives when it rules every encoding out
CHANCE = 0.02  # chardet's confidence in a text that is too short to resemble anything
CLOSE = 0.6  # A reading with this share of the best one's score leaves the matter in doubt.
MAX_RIVALS = 3


class Encoding(NamedTuple):
    """An encoding that may be guessed."""

    name: str
    weight: float  # how usual it is in songs
    model: str = ""  # chardet's name, if that is not the codec's
    everyday: bytes = b""  # a pattern for the codes of its common ideographs and syllables


# Of readings that are the same, the first is named.
ENCODINGS = {
    "cp1252": Encoding("Windows-1252", 1.25),
    "cp932": Encoding("Shift-JIS", 2, everyday=rb"[\x81-\x98]."),
    "cp1251": Encoding("Windows-1251", 1),
    "cp1250": Encoding("Windows-1250", 1),
    "gb18030": Encoding("GBK", 1, everyday=rb"[\xa1-\xd7][\xa1-\xfe]"),
    "cp950": Encoding("Big5", 1, "big5hkscs", rb"[\xa1-\xc6]."),
    "cp949": Encoding("EUC-KR", 1, everyday=rb"[\xb0-\xc8][\xa1-\xfe]"),
    "koi8-r": Encoding("KOI8-R", 0.9),
    "cp1254": Encoding("Windows-1254", 1),
    "iso8859-2": Encoding("ISO 8859-2", 0.9),
    "koi8-u": Encoding("KOI8-U", 0.8),
    "cp1253": Encoding("Windows-1253", 0.8),
    "cp1255": Encoding("Windows-1255", 0.8),
    "cp1256": Encoding("Windows-1256", 0.8),
    "cp1257": Encoding("Windows-1257", 0.65),
    "cp874": Encoding("Windows-874", 0.8),
    "cp866": Encoding("DOS Cyrillic", 0.7),
    "iso8859-7": Encoding("ISO 8859-7", 0.7),
    "iso8859-5": Encoding("ISO 8859-5", 0.5),
    "cp850": Encoding("DOS Western", 0.4),
    "mac-roman": Encoding("Mac Roman", 0.4),
    "euc_jp": Encoding("EUC-JP", 0.7, "euc_jis_2004", rb"[\xa1-\xcf]."),
}


class Guess(NamedTuple):
    """The likeliest encoding, and those that give another text and are nearly as likely."""

    codec: str
    rivals: tuple[str, ...] = ()


def name_of(codec: str) -> str:
    """As people know it, and as --encoding takes it."""
    if codec in ENCODINGS:
        return f"{ENCODINGS[codec].name} ({codec})"
    return codec


def guess(data: bytes, expected: Collection[str] = ()) -> Guess:
    """One of the `expected` codecs is chosen, unless they all garble the text."""
    sample = _sample(data)
    readings = {codec: sample.decode(codec, "replace") for codec in ENCODINGS}
    codecs = [codec for codec in expected if not is_garbled(readings[codec])]
    scores = {codec: _score(readings[codec], codec) for codec in codecs or ENCODINGS}
    best = max(scores, key=scores.__getitem__)
    close = [codec for codec in scores if scores[codec] >= CLOSE * scores[best]]
    named: dict[str, str] = {}
    for codec in close:
        named.setdefault(readings[codec], codec)
    chosen = named.pop(readings[best])
    rivals = sorted(named.values(), key=scores.__getitem__, reverse=True)
    return Guess(chosen, tuple(rivals[:MAX_RIVALS]))


def advice(data: bytes) -> str:
    """The hint for a text file that could not be read."""
    if is_mostly_utf8(data):
        return "the rest of the file is UTF-8: type this character again, and save it as UTF-8"
    codec, rivals = guess(data)
    hint = f"it may be {ENCODINGS[codec].name}: if so, say --encoding {codec}, or save it as UTF-8"
    if rivals:
        hint += f"\nit could also be {' or '.join(map(name_of, rivals))}"
    return hint


def _sample(data: bytes) -> bytes:
    """Lines of ASCII say nothing of the encoding, and would drown those that do."""
    lines = dict.fromkeys(line for line in data.splitlines() if not line.isascii())
    return b"\n".join(lines)[:SAMPLE_BYTES] + b"\n"


def _score(text: str, codec: str) -> float:
    encoding = ENCODINGS[codec]
    score = (_resemblance(text, codec) + CHANCE) * encoding.weight
    if re.search(NOT_TEXT, text):
        score *= 0.7
    if text.isupper():  # Small letters of one encoding are often capitals in another.
        score *= 0.8
    return score * (1 - oddness(text)) ** 4 * (1 - _rarity(text, codec)) ** 2


def _resemblance(text: str, codec: str) -> float:
    """Lyrics are often in capitals, which chardet's models hardly know."""
    model = ENCODINGS[codec].model or codec
    words = re.sub("[\0-\x1f]", " ", text.lower()).encode(codec, "ignore")
    if words.isascii():
        return 0
    found = _detect(words, include_encodings=[model], no_match_encoding=model)
    if not found["encoding"] or found["confidence"] == NO_MATCH:
        return 0
    return float(found["confidence"])


def _rarity(text: str, codec: str) -> float:
    """The share of its ideographs and syllables that are not the encoding's everyday ones."""
    everyday = re.compile(ENCODINGS[codec].everyday, re.DOTALL)
    characters = re.findall(f"[{HAN}{HANGUL}]", text)
    rare = [each for each in characters if not everyday.fullmatch(each.encode(codec, "ignore"))]
    return len(rare) / (len(characters) + 1)
