"""What to say about text that the grammar does not take."""

from __future__ import annotations

import re

from smafc.source.diagnostics import Report, nearest, odd_character, suggest
from smafc.syntax import usage
from smafc.syntax.tree import Token

MAX_NESTING = 64
CLOSED_STRING = re.compile(r'"[^"\\]*(\\.[^"\\]*)*"|[“”„][^”“"\\]*(\\.[^”“"\\]*)*[”“"]')
PLACES = {
    "top": ("at the top of the file", usage.TOP | usage.SECTION | usage.ANYWHERE),
    "section": ("directly in a section", usage.SECTION | usage.ANYWHERE),
    "music": ("among a part's notes", usage.MUSIC | usage.ANYWHERE),
}
HOMES = [
    (usage.TOP, "move it to the top level, outside all braces"),
    (usage.SECTION, "put it in a section, beside the parts' blocks, or at the top level"),
    (usage.MUSIC, "put it in a part: part melody { ... }"),
]
# Words that people try at the top level, and where they go.
ELSEWHERE = {
    **dict.fromkeys(["date", "country", "genre", "beat", "vocal", "keywords"], "xf { %s ... }"),
    **dict.fromkeys(["vendor", "category", "master_volume"], "smaf { %s ... }"),
    **dict.fromkeys(["bpm", "speed"], "tempo 120"),
    **dict.fromkeys(["meter", "metre"], "time 3/4"),
    **dict.fromkeys(["track", "staff"], usage.TOP["part"]),
    "author": usage.TOP["composer"],
}
STRAYS = {
    "NUMBER": "a length is written onto its note, with no space: c8",
    "STRING": f"words to sing go in a lyrics block: {usage.SECTION['lyrics']}",
    "CHORD_END": "a chord is written [c e g]4",
}


def check_pairs(paired: list[Token], words: list[Token], report: Report) -> bool:
    """Whether all quotes and brackets close. Nothing else can be judged until they do."""
    whole = True
    for word in paired:
        if word.type == "STRING" and not CLOSED_STRING.fullmatch(word.text):
            report.error(
                word.at,
                "this text has no closing quote",
                'end it with " on the same line' + ", not with ” (U+201D)" * ("”" in word.text),
            )
            whole = False
        elif word.type == "EXACT" and not word.text.endswith(")"):
            report.error(word.at, 'this "(" is never closed', 'end it with ")" on the same line')
            whole = False
    return whole and _check_braces(paired, words, report)


def _check_braces(paired: list[Token], words: list[Token], report: Report) -> bool:
    opened: list[Token] = []
    for word in paired:
        if word.type == "LBRACE":
            opened.append(word)
            if len(opened) > MAX_NESTING:
                report.error(
                    word.at, f"blocks nest more than {MAX_NESTING} deep, which is the limit"
                )
                return False
        elif word.type == "RBRACE":
            if not opened:
                wide = "｛" in word.source.text and odd_character("｛").replace(
                    "it holds", "this file holds"
                )
                report.error(
                    word.at, 'this "}" closes nothing', wide or 'remove it, or add the missing "{"'
                )
                return False
            opened.pop()
    if opened:
        culprit = _unclosed_by_indent(words) or opened[-1]
        wide = "｝" in culprit.source.text and odd_character("｝").replace(
            "it holds", "this file holds"
        )
        report.error(culprit.at, 'this "{" is never closed', wide or 'add "}" where its block ends')
    return not opened


def _unclosed_by_indent(words: list[Token]) -> Token | None:
    """The first block that the layout leaves while it is still open."""
    opened: list[tuple[Token, int]] = []
    indent, previous = 0, -1
    for word in words:
        if previous < 0 or "\n" in word.at.source.text[previous : word.at.offset]:
            indent = word.at.column
            if opened and indent + (word.type == "RBRACE") <= opened[-1][1]:
                return opened[-1][0]
        previous = word.at.offset
        if word.type == "LBRACE":
            opened.append((word, indent))
        elif word.type == "RBRACE":
            opened.pop()
    return None


def incomplete(keyword: Token, report: Report) -> None:
    name = keyword.text.lower()
    report.error(
        keyword.at, f'"{name}" is not complete', f"for example: {usage.USAGE.get(name, '')}"
    )


def unfinished(keyword: Token, found: Token, report: Report) -> None:
    name = keyword.text.lower()
    example = usage.USAGE.get(name, "")
    hint = f"for example: {example}"
    if found.type in ("WORD", "NOTE", "NUMBER") and example.startswith(f'{name} "'):
        report.error(found.at, f'"{name}" needs its text in double quotes', hint)
    elif found.type in ("RBRACE", "$END", "CHECK") or found.at.line != keyword.at.line:
        incomplete(keyword, report)
    else:
        report.error(found.at, f'"{name}" cannot go on with {_quoted(found)}', hint)


def misspelt(word: Token, value: Token, report: Report) -> bool:
    """Among notes, a value with no statement may be the fault of the word before it."""
    known = PLACES["music"][1]
    if (
        word.type != "WORD"
        or value.type not in ("NUMBER", "STRING")
        or not nearest(word.text, known)
    ):
        return False
    report.error(word.at, f'unknown statement "{word.text}"', suggest(word.text, known))
    return True


def stray(word: Token, following: Token, place: str, keyword: Token, report: Report) -> None:
    """`keyword` began the latest statement, which outside the three places is the one we are in."""
    name = word.text.lower()
    if word.type == "LSQB" and place == "music":
        report.error(word.at, 'this chord has no closing "]"', "only notes go inside: [c e g]4")
    elif not place:
        example = usage.USAGE.get(keyword.text.lower(), "")
        message = f'{_quoted(word)} cannot stand in "{keyword.text}"'
        report.error(word.at, message, example and f"for example: {example}")
    else:
        where, known = PLACES[place]
        home = next((hint for table, hint in HOMES if name in table), "")
        if word.type == "WORD" and not home:
            report.error(
                word.at, f'unknown statement "{word.text}"', _unknown(word, following, known)
            )
        else:
            fallback = (
                HOMES[2][1] if place == "top" else "music goes in a part's block: melody { c d e }"
            )
            hint = home or STRAYS.get(word.type, "") * (place == "music" or word.type == "STRING")
            report.error(
                word.at,
                f"{_quoted(word)} cannot stand {where}",
                hint or fallback * (place != "music"),
            )


def _unknown(word: Token, following: Token, known: dict[str, str]) -> str:
    name = word.text.lower()
    if odd := odd_character(word.text):
        return odd
    if name in ELSEWHERE:
        return f"write {ELSEWHERE[name].replace('%s', name)}"
    if (bare := re.split("[:=]", name)[0]) in known:
        return f"write it with only a space: {known[bare]}"
    if following.type == "LBRACE":
        return suggest(name, known, f'write "part {word.text} {{", or put this block in a section')
    return suggest(name, known, "see the list of statements in docs/language.md")


def _quoted(word: Token) -> str:
    return "a text in quotes" if word.type == "STRING" else f'"{word.text}"'
