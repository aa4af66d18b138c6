"""TCVN 5712, the 8-bit code for Vietnamese, which Python has no codec for."""

from __future__ import annotations

import codecs
from unicodedata import normalize

from smafc.source.encodings import TCVN

TONES = "\u0300\u0309\u0303\u0301\u0323"  # Each follows its vowel.
UPPER_HALF = (
    "ÀẢÃÁẠẶẬÈẺẼÉẸỆÌỈĨ"
    "ÍỊÒỎÕÓỌỘỜỞỠỚỢÙỦŨ"
    "\u00a0ĂÂÊÔƠƯĐăâêôơưđẰ"
    f"{TONES}àảãáạẲằẳẵắẴ"
    "ẮẦẨẪẤỀặầẩẫấậèỂẻẽ"
    "éẹềểễếệìỉỄẾỒĩíịò"
    "Ổỏõóọồổỗốộờởỡớợù"
    "ỖủũúụừửữứựỳỷỹýỵỐ"
)
# These capitals are read at their control codes. They are written as a vowel and a tone, which the
# standard also allows, since a player may obey a control code or drop it.
AT_CONTROLS = dict(zip(b"\1\2\4\5\6\x11\x12\x13\x14\x15\x16\x17", "ÚỤỪỬỮỨỰỲỶỸÝỴ", strict=True))

CHARACTERS = "".join(AT_CONTROLS.get(code, chr(code)) for code in range(0x80)) + UPPER_HALF
CODES = {character: bytes([code]) for code, character in enumerate(CHARACTERS)}


def _in_two_codes(capital: str) -> bytes:
    pieces = normalize("NFD", capital)
    return CODES[normalize("NFC", pieces[:-1])] + CODES[pieces[-1]]


ENCODING = {ord(character): code for character, code in CODES.items()}
ENCODING |= {ord(capital): _in_two_codes(capital) for capital in AT_CONTROLS.values()}


def _encode(text: str, errors: str = "strict") -> tuple[bytes, int]:
    data, _ = codecs.charmap_encode(normalize("NFC", text), errors, ENCODING)
    return data, len(text)


def _decode(data: bytes, errors: str = "strict") -> tuple[str, int]:
    """Every byte means something, so there are no errors."""
    return normalize("NFC", "".join(CHARACTERS[code] for code in data)), len(data)


class _Decoder(codecs.IncrementalDecoder):
    """It holds nothing back, so a tone that opens a piece stays a combining mark."""

    def decode(self, input: bytes, final: bool = False) -> str:  # type: ignore[override]
        text, _ = _decode(input)
        return text


def codec() -> codecs.CodecInfo:
    return codecs.CodecInfo(_encode, _decode, incrementaldecoder=_Decoder, name=TCVN)  # type: ignore[arg-type]
