"""The text that a string in quotes stands for."""

from __future__ import annotations

import re

from smafc.source.diagnostics import Fault
from smafc.syntax.tree import Token


def string(word: Token) -> str:
    if word.type != "STRING":
        raise Fault(word.at, "a text in double quotes is needed here", f'write "{word.text}"')

    def unescape(match: re.Match[str]) -> str:
        if match[2] and int(match[2], 16) <= 0x10FFFF and not 0xD800 <= int(match[2], 16) < 0xE000:
            return chr(int(match[2], 16))
        if match[1] not in ('"', "\\", "”"):
            raise Fault(
                word.at.moved(match.start() + 1),
                f'unknown escape "{match[0]}"',
                'write \\\\ for a backslash and \\" for a quote',
            )
        return match[1]

    return re.sub(r"\\(u\{([0-9A-Fa-f]{1,6})\}|.)", unescape, word.text[1:-1])
