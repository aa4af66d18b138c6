"""The text that a string in quotes stands for."""

from __future__ import annotations

import re
import sys

from smafc.source.diagnostics import Fault
from smafc.syntax.tree import Token

ESCAPE = r"\\(?:u\{(?P<code>[0-9A-Fa-f]{1,6})\}|(?P<character>.))"
SURROGATES = range(0xD800, 0xE000)


def string(word: Token) -> str:
    if word.type != "STRING":
        raise Fault(word.at, "a text in double quotes is needed here", f'write "{word.text}"')

    def unescape(match: re.Match[str]) -> str:
        if match["character"] in ('"', "\\", "”"):
            return match["character"]
        if match["code"]:
            code = int(match["code"], 16)
            if code <= sys.maxunicode and code not in SURROGATES:
                return chr(code)
        escape = match.group()
        raise Fault(
            word.at.moved(match.start() + 1, len(escape)),
            f'unknown escape "{escape}"',
            'write \\\\ for a backslash and \\" for a quote',
        )

    return re.sub(ESCAPE, unescape, word.text[1:-1])
