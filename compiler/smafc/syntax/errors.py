"""What to say about text that the grammar does not take."""

from __future__ import annotations

import re

from smafc.source.diagnostics import Report, nearest, odd_character, suggest
from smafc.source.lazy import lazy
from smafc.syntax import usage
from smafc.syntax.postlexer import Place
from smafc.syntax.tables import END
from smafc.syntax.tree import Token

block_hint = lazy("smafc.syntax.form_hints:block")
jump_hint = lazy("smafc.syntax.form_hints:jump")

MAX_NESTING = 64
CLOSED_STRING = r'"[^"\\]*(\\.[^"\\]*)*"|[“”„][^”“"\\]*(\\.[^”“"\\]*)*[”“"]'
PLACE_NAMES = {
    "top": "at the top of the file",
    "section": "directly in a section",
    "music": "among a part's notes",
}
STATEMENTS_IN = {
    "top": usage.TOP | usage.SECTION | usage.ANYWHERE,
    "section": usage.SECTION | usage.ANYWHERE,
    "music": usage.MUSIC | usage.ANYWHERE,
}
PUT_IN_A_PART = "put it in a part: part melody { ... }"
# Statements, and what to say when one stands somewhere else.
WHERE_IT_BELONGS = [
    (usage.TOP, "move it to the top level, outside all braces"),
    (usage.SECTION, "put it in a section, beside the parts' blocks, or at the top level"),
    (usage.MUSIC, PUT_IN_A_PART),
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
    "IN_PART": "it follows a phrase mark and its level: phrase 8 in_part",
}


def check_pairs(paired: list[Token], words: list[Token], report: Report) -> bool:
    """Whether all quotes and brackets close. Nothing else can be judged until they do."""
    whole = True
    for word in paired:
        if word.type == "STRING" and not re.fullmatch(CLOSED_STRING, word.text):
            hint = 'end it with " on the same line'
            if "”" in word.text:
                hint += ", not with ” (U+201D)"
            report.error(word.at, "this text has no closing quote", hint)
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
                hint = _wide_brace(word, "｛") or 'remove it, or add the missing "{"'
                report.error(word.at, 'this "}" closes nothing', hint)
                return False
            opened.pop()
    if opened:
        culprit = _unclosed_by_indent(words) or opened[-1]
        hint = _wide_brace(culprit, "｝") or 'add "}" where its block ends'
        report.error(culprit.at, 'this "{" is never closed', hint)
    return not opened


def _wide_brace(word: Token, brace: str) -> str:
    """A hint, if the word's file has this full-width brace, which does not count as one."""
    if brace in word.source.text:
        return odd_character(brace, holder="this file")
    return ""


def _unclosed_by_indent(words: list[Token]) -> Token | None:
    """The first block that the layout leaves while it is still open."""
    opened: list[tuple[Token, int]] = []  # each brace, and the indent of its line
    indent, previous = 0, None
    for word in words:
        if previous is None or "\n" in word.source.text[previous.offset : word.offset]:
            indent = word.at.column
            if opened:
                brace, brace_indent = opened[-1]
                if indent < brace_indent or (indent == brace_indent and word.type != "RBRACE"):
                    return brace
        previous = word
        if word.type == "LBRACE":
            opened.append((word, indent))
        elif word.type == "RBRACE":
            opened.pop()
    return None


def incomplete(keyword: Token, report: Report) -> None:
    name = keyword.text.lower()
    report.error(keyword.at, f'"{name}" is not complete', _examples(name))


def _examples(name: str) -> str:
    if name in usage.MARK_FORMS:
        return usage.mark_hint(name)
    hint = f"for example: {usage.USAGE.get(name, '')}"
    if name in usage.RAMPS:
        hint += f", or {usage.RAMPS[name]}"
    return hint


def unfinished(keyword: Token, found: Token, report: Report) -> None:
    name = keyword.text.lower()
    example = usage.USAGE.get(name, "")
    hint = _examples(name)
    if name in usage.MARK_FORMS:
        report.error(keyword.at, f'"{name}" needs its notes in braces', hint)
    elif found.type in ("WORD", "NOTE", "NUMBER") and example.startswith(f'{name} "'):
        report.error(found.at, f'"{name}" needs its text in double quotes', hint)
    elif found.type in ("RBRACE", END, "CHECK") or found.at.line != keyword.at.line:
        incomplete(keyword, report)
    else:
        report.error(found.at, f'"{name}" cannot go on with {_quoted(found)}', hint)


def misspelt(word: Token, value: Token, report: Report) -> bool:
    """Among notes, a value with no statement may be the fault of the word before it."""
    if word.text.lower() in usage.PEDAL_WORDS:
        report.error(word.at, f'unknown statement "{word.text}"', usage.PEDAL)
        return True
    known = STATEMENTS_IN["music"]
    if word.type == "WORD" and value.type == "NUMBER" and usage.mark_hint(word.text):
        report.error(word.at, f'"{word.text}" cannot stand by itself', usage.mark_hint(word.text))
        return True
    if (
        word.type != "WORD"
        or value.type not in ("NUMBER", "STRING")
        or not nearest(word.text, known)
    ):
        return False
    report.error(word.at, f'unknown statement "{word.text}"', suggest(word.text, known))
    return True


def unfinished_in_arrange(keyword: Token, report: Report) -> None:
    name = keyword.text.lower()
    hint = f"for example: {name} 2 {{ chorus }}"
    report.error(keyword.at, f'"{name}" takes a number and a block of sections', hint)


def transposed_block(keyword: Token, report: Report) -> None:
    message = 'at the top of the file, "transpose" moves the whole song and takes no block'
    report.error(keyword.at, message, block_hint(keyword.text))


def stray(
    word: Token, following: Token, place: Place | None, keyword: Token, report: Report
) -> None:
    """`keyword` began the latest statement, which outside the three places is the one we are in."""
    if word.type == "LSQB" and place == "music":
        report.error(word.at, 'this chord has no closing "]"', "only notes go inside: [c e g]4")
    elif word.text.startswith("=") and keyword.type == "TEMPO":
        report.error(word.at, "a tempo's beat is written with no spaces", "write tempo 4.=60")
    elif not place:
        example = usage.USAGE.get(keyword.text.lower(), "")
        message = f'{_quoted(word)} cannot stand in "{keyword.text}"'
        hint = block_hint(word.text, keyword.text) or (example and f"for example: {example}")
        report.error(word.at, message, hint)
    elif word.type == "WORD" and word.text.lower() not in usage.TOP | usage.SECTION | usage.MUSIC:
        hint = _unknown(word, following, STATEMENTS_IN[place])
        report.error(word.at, f'unknown statement "{word.text}"', hint)
    else:
        message = f"{_quoted(word)} cannot stand {PLACE_NAMES[place]}"
        report.error(word.at, message, _misplaced(word, place))


def _misplaced(word: Token, place: Place) -> str:
    """A hint that says where this word would be right."""
    if form_hint := block_hint(word.text):
        return str(form_hint)
    for statements, hint in WHERE_IT_BELONGS:
        if word.text.lower() in statements:
            return hint
    if place == "music" or word.type == "STRING":
        return STRAYS.get(word.type, "")
    if place == "top":
        return PUT_IN_A_PART
    return "music goes in a part's block: melody { c d e }"


def _unknown(word: Token, following: Token, known: dict[str, str]) -> str:
    name = word.text.lower()
    if odd := odd_character(word.text):
        return odd
    if jump := jump_hint(name):
        return str(jump)
    if hint := usage.mark_hint(name):
        return f"{hint}, among a part's notes"
    if name in usage.PEDAL_WORDS:
        return usage.PEDAL
    if name in ELSEWHERE:
        return f"write {ELSEWHERE[name].replace('%s', name)}"
    bare, *_ = re.split("[:=]", name)
    if bare in known:
        return f"write it with only a space: {known[bare]}"
    if following.type == "LBRACE":
        return suggest(name, known, f'write "part {word.text} {{", or put this block in a section')
    return suggest(name, known, "see the list of statements in docs/language.md")


def _quoted(word: Token) -> str:
    if word.type == "STRING":
        return "a text in quotes"
    return f'"{word.text}"'
