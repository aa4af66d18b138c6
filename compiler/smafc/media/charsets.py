"""Fitting users' text into the character sets of older formats, with nothing turned into `?`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from smafc.source.diagnostics import Fault
from smafc.source.encodings import TCVN
from smafc.source.lazy import lazy
from smafc.source.position import Position
from smafc.source.scripts import HAN, HANGUL, KANA

# The symbols of XF's appendix A.
CODECS = {
    "L1": "latin-1",
    "JP": "cp932",
    "KR": "iso2022_kr",
    "HZ": "hz",
    "B5": "big5",
    "CY": "koi8_r",
    "VN": TCVN,
}
# Few players have VN, so it is chosen only where nothing else, not even Unicode, will do.
USUAL_SYMBOLS = [symbol for symbol in CODECS if symbol != "VN"]
NAMES = {
    "latin-1": "L1 (Latin-1)",
    "cp932": "JP (Shift-JIS)",
    "iso2022_kr": "KR (Korean)",
    "euc_kr": "KR (Korean)",
    "hz": "HZ (simplified Chinese)",
    "gb2312": "HZ (simplified Chinese)",
    "big5": "B5 (Big5)",
    "koi8_r": "CY (KOI8-R)",
    TCVN: "VN (Vietnamese)",
}
# The first script found decides. Han without kana is Chinese, if a Chinese set holds it.
SCRIPTS = [(KANA, ["JP"]), (HANGUL, ["KR"]), (HAN, ["HZ", "B5", "JP"]), ("Ѐ-ӿ", ["CY"])]
# Stand-ins for typographic characters, best first.
STAND_INS = {
    **dict.fromkeys("‘’‚′ʼ", ("'",)),
    **dict.fromkeys("“”„″«»", ('"',)),
    **dict.fromkeys("‐‑‒–−", ("-",)),
    "—": ("―", "-"),
    "―": ("—", "-"),
    "〜": ("～", "∼", "~"),
    "～": ("〜", "∼", "~"),
    "·": ("・", "•"),
    "‧": ("•", "・", "·"),
    "…": ("...",),
    "©": ("(C)",),
    "¥": ("￥",),
    "\u00a0": (" ",),
    "\u3000": (" ",),
}

_romanize: Callable[[str], str] = lazy("smafc.media.romanize:romanize")


def without_ruby(name: str) -> str:
    """In a title or a name, square brackets that hold only kana are ruby."""
    if name.isascii():
        return name
    return re.sub(rf"(?<=\S)\[[{KANA}ー]+\]", "", name)


def has_han(text: str) -> bool:
    return not text.isascii() and bool(re.search(f"[{HAN}]", text))


def holds(text: str, codec: str) -> bool:
    try:
        text.encode(codec)
    except UnicodeEncodeError:
        return False
    return True


def fit(text: str, codec: str) -> str:
    """Swap in stand-ins where the character set lacks a quote, dash or the like."""
    if holds(text, codec):
        return text
    return "".join(_stand_in(character, codec) for character in text)


def can_write(text: str, symbol: str) -> bool:
    """Whether the character set holds the text, with stand-ins if need be."""
    return holds(fit(text, CODECS[symbol]), CODECS[symbol])


def _stand_in(character: str, codec: str) -> str:
    for candidate in (character, *STAND_INS.get(character, ())):
        if holds(candidate, codec):
            return candidate
    return character


def respell(text: str, codec: str) -> str:
    """Romanise only the letters and signs that the character set lacks."""
    return "".join(
        character if holds(fit(character, codec), codec) else transliterate(character)
        for character in text
    )


def encode(text: str, codec: str, at: Position, hint: str = "") -> bytes:
    """`at` is where the text starts, so that a fault can point at the very character."""
    fitted = fit(text, codec)
    try:
        return fitted.encode(codec)
    except UnicodeEncodeError as error:
        bad = error.object[error.start]
        message = f'the character set {NAMES.get(codec, codec)} has no "{bad}" (U+{ord(bad):04X})'
        raise Fault(at.find(bad), message, hint or "write it another way") from None


def choose(texts: Iterable[str], context: str = "", prefer: Iterable[str] = ()) -> str:
    """The symbol of the character set that suits the texts. `context` only tells the language."""
    text = "".join(sorted(set("".join(texts))))
    if holds(fit(text, "latin-1"), "latin-1"):
        return "L1"
    likely = list(prefer)
    for script, symbols in SCRIPTS:
        if re.search(f"[{script}]", text + context):
            likely += symbols
    likely = likely or ["L1"]
    candidates = list(likely)
    # A symbol such as ♪ may take an English text into another set, but a letter may not.
    if all(holds(c, CODECS[likely[0]]) for c in text if c.isalpha()):
        candidates += USUAL_SYMBOLS
    for symbol in candidates:
        if can_write(text, symbol):
            return symbol
    return max(likely, key=lambda s: sum(holds(c, CODECS[s]) for c in text))


def transliterate(text: str) -> str:
    """Romanise. Kanji come out in their Chinese reading, so callers prefer a kana reading."""
    if text.isascii():
        return text
    return _romanize(fit(text, "ascii"))
