"""Forgives the tabs, odd spaces and curly quotes that editors put in a YAML file.

They are changed only where they stand for YAML's own, and never inside a value. Each is swapped
for one character, so offsets stay as they were.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

import yaml

ODD_SPACE = r"[ \t\u00a0\u3000]"
CURLY_QUOTED = re.compile(r'(?m)(?<=[\s\[,])[“”„][^“”"\\\n]*[”“](?=\s*($|[,\]}#]))')
BLOCK_STYLES = ("|", ">")


def tidy(text: str) -> str:
    if text.isascii() and "\t" not in text:
        return text
    # As one word, a text in curly quotes shows whether it is a whole value or a part of one.
    masked = CURLY_QUOTED.sub(lambda match: "x" * len(match.group()), text)
    spaced = list(_plain_spaces(masked))
    for style, span in _scalars(masked):
        if style in BLOCK_STYLES:  # It is indented properly, so any odd space is its own.
            spaced[span] = masked[span]
    probe = "".join(spaced)
    for match in CURLY_QUOTED.finditer(text):
        spaced[match.start() : match.end()] = match.group()
    for style, span in _scalars(probe):
        spaced[span] = _restored(text[span], probe[span], style, _is_curly(text, span))
    return "".join(spaced)


def _plain_spaces(text: str) -> str:
    def plain(match: re.Match[str]) -> str:
        return match["quoted"] or re.sub(ODD_SPACE, " ", match.group())

    quoted = r"""(?P<quoted>"(?:[^"\\\n]|\\.)*"|(?<!\w)'[^'\n]*')"""
    leading = rf"(?:^|(?<=[-:,\[{{])){ODD_SPACE}+"
    trailing = rf"{ODD_SPACE}+(?=$|[#\]}}])"
    return re.sub(f"(?m){quoted}|{leading}|{trailing}", plain, text)


def _scalars(text: str) -> Iterator[tuple[str | None, slice]]:
    """The style and the place of each, as far as the text is YAML."""
    with suppress(yaml.YAMLError):
        for token in yaml.scan(text, yaml.SafeLoader):
            if isinstance(token, yaml.ScalarToken):
                yield token.style, slice(token.start_mark.index, token.end_mark.index)


def _is_curly(text: str, span: slice) -> bool:
    match = CURLY_QUOTED.match(text, span.start)
    return match is not None and match.end() == span.stop


def _restored(written: str, spaced: str, style: str | None, is_curly: bool) -> str:
    """A value as it was written, but for its indentation."""
    if is_curly:
        return f'"{written[1:-1]}"'
    if style is None:
        written = written.replace("\t", " ")  # PyYAML takes none in a value without quotes.
    lines: list[str] = []
    for line, tidied in zip(written.split("\n"), spaced.split("\n"), strict=True):
        indent = len(tidied) - len(tidied.lstrip(" "))
        is_block_header = style in BLOCK_STYLES and not lines
        lines.append(tidied if is_block_header else tidied[:indent] + line[indent:])
    return "\n".join(lines)
