"""How unlike writing a text is, as it is when bytes are read in the wrong encoding."""

from __future__ import annotations

import re

from smafc.source.scripts import HAN, HANGUL

GARBLED = 0.3  # A reading with this share of odd characters is not text.
ACCENTED = "À-ÖØ-öø-ɏ"
NOT_LATIN = "\u0370-\u0e5b"  # the alphabets from Greek to Thai
LETTER = f"A-Za-z{ACCENTED}{NOT_LATIN}"
SIGN = "¡-©«¬®-³µ-¹»-¿×÷ˆ-˝†-•‰-›€™ƒ"
NOT_TEXT = "[\x80-\x9f\ue000-\uf8ff\ufffd\u2550-\u259f]"  # no character, or a piece of a frame
ODD_PATTERNS = [
    NOT_TEXT,
    f"(?<=[A-Za-z])[{NOT_LATIN}]+|[{NOT_LATIN}](?=[A-Za-z])",  # two alphabets in a word
    f"(?<=[A-Za-z] )[{NOT_LATIN}](?![{NOT_LATIN}])",  # one such letter after a Latin word
    f"(?<![{NOT_LATIN}])[{NOT_LATIN}](?= [A-Za-z])",  # or before one
    f"(?<=[A-Za-z])[{HAN}{HANGUL}](?![^\0-~])",  # one ideograph on a Latin word
    f"(?<![^\0-~])[{HAN}{HANGUL}]{{1,2}}(?=[a-z])",
    r"(?<![ｦ-ﾟ])[｡-ﾟ](?![ｦ-ﾟ])|(?<![ｦ-ﾟ])[ｧ-ｰ]|(?<![ｳｶ-ﾄﾊ-ﾎ])[ﾞﾟ]",  # half-width kana, misspelt
    f"[{ACCENTED}]{{4,}}|(?<![A-Za-z])[{ACCENTED}]{{2,}}(?![A-Za-z])",  # a word of accents
    f"(?<=[{LETTER}])[{SIGN}]+(?=[{LETTER}])",  # a sign inside a word
    f"[{SIGN}]{{2,}}|(?<=[{ACCENTED}{NOT_LATIN}])(?![»…®™])[{SIGN}]",
    f"[£¥¦¬¶³¹¼¾±ˇ](?=[{LETTER}])|(?<=[{LETTER}])[£¥¦¬¶³¹¼¾±¿]",
    f"(?<![{LETTER}])’[{NOT_LATIN}]+",  # a word that starts with a closing quote
    "(?<![bdfmnptvBDFMNPTV])ě|œ(?![iuIUl])|ù(?=[a-z])|ñ(?![aeiouáéíóú])",  # where no word has it
]
ODD = re.compile("|".join(ODD_PATTERNS))
# The accents of one language. A song seldom needs those of two.
ALPHABETS = {
    "Catalan": "àçèéíïòóúü",
    "Croatian": "čćđšž",
    "Czech": "áčďéěíňóřšťúůýž",
    "Danish": "åæéø",
    "Estonian": "äõöšüž",
    "French": "àâæçèéêëîïôœùûü",
    "German": "äéößü",
    "Hungarian": "áéíóöőúüű",
    "Icelandic": "áæðéíóöúýþ",
    "Italian": "àèéìòù",
    "Latvian": "āčēģīķļņšūž",
    "Lithuanian": "ąčęėįšųūž",
    "Polish": "ąćęłńóśźż",
    "Portuguese": "àáâãçéêíóôõúü",
    "Romanian": "ăâîşţ",
    "Slovak": "áäčďéíľňóôšťúýž",
    "Spanish": "áéíñóúü",
    "Swedish": "åäéö",
    "Turkish": "âçğıîöşü",
}


def is_garbled(text: str) -> bool:
    return oddness(text) > GARBLED


def oddness(text: str) -> float:
    """From 0 towards 1: the share of the characters outside ASCII that are out of place."""
    odd = {place for match in ODD.finditer(text) for place in range(*match.span())}
    odd |= _misplaced_capitals(text)
    foreign_letters = [match.start() for match in re.finditer(f"[{NOT_LATIN}]", text)]
    if len(foreign_letters) == 1:  # One letter is no text in its alphabet, but a sign such as ©.
        odd.update(foreign_letters)
    beyond_ascii = {place for place, character in enumerate(text) if not character.isascii()}
    accents = [
        text[place] for place in beyond_ascii - odd if re.match(f"[{ACCENTED}]", text[place])
    ]
    return (len(odd & beyond_ascii) + _foreign_accents(accents)) / (len(beyond_ascii) + 1)


def _misplaced_capitals(text: str) -> set[int]:
    """KOI8-R has its capitals where Windows-1251 has its small letters."""
    return {
        place
        for place in range(1, len(text))
        if text[place].isupper() and text[place - 1].islower()
    }


def _foreign_accents(accents: list[str]) -> int:
    """How many are left over by the alphabet that has the most."""
    small = [accent.lower() for accent in accents if accent != "İ"]
    return min(sum(accent not in alphabet for accent in small) for alphabet in ALPHABETS.values())
