"""What is attached to a note: its marks, slurs, brackets and syllables."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from smafc.formats.musicxml.place import Place, one_line, whole
from smafc.score.sheet import Note, Syllable
from smafc.score.time import QUARTER

MARKS = {
    "staccato": "staccato",
    "staccatissimo": "staccatissimo",
    "spiccato": "staccatissimo",
    "tenuto": "tenuto",
    "detached-legato": "staccato",
    "accent": "accent",
    "stress": "accent",
    "strong-accent": "marcato",
    "trill-mark": "trill",
    "shake": "trill",
    "mordent": "mordent",
    "inverted-mordent": "prall",
    "turn": "turn",
    "fermata": "fermata",
    "arpeggiate": "arpeggio",
}
NOT_CARRIED = {
    "glissandos and slides": ["glissando", "slide"],
    "scoops, plops, doits and falls": ["scoop", "plop", "doit", "falloff"],
    "breath marks and caesuras": ["breath-mark", "caesura"],
    "soft accents and unstressed notes": ["soft-accent", "unstress"],
    "delayed, inverted and vertical turns": [
        "delayed-turn",
        "inverted-turn",
        "delayed-inverted-turn",
        "vertical-turn",
        "inverted-vertical-turn",
        "haydn",
    ],
    "ornaments that the language has no mark for": ["schleifer", "other-ornament"],
    "accidentals on ornaments, which follow the key": ["accidental-mark"],
    "bends": ["bend", "brass-bend", "smear", "flip"],
    "harmonics": ["harmonic"],
    "mutes": ["stopped", "half-muted", "harmon-mute"],
    "pizzicato": ["snap-pizzicato"],
}
NAME_OF_LOSS = {tag: name for name, tags in NOT_CARRIED.items() for tag in tags}
SHORTEST_STROKE = 64
ELISION = "‿"


def add_notations(notations: Element, note: Note, place: Place) -> None:
    for element in notations.iter():
        tag, kind = element.tag, element.get("type")
        if tag in MARKS:
            add_mark(note, MARKS[tag])
        elif tag in NAME_OF_LOSS:
            place.left_out(NAME_OF_LOSS[tag])
        elif tag == "slur" and kind in ("start", "stop"):
            ends = note.slur_starts if kind == "start" else note.slur_stops
            ends.append(whole(element.get("number"), 1))
        elif tag == "tuplet":
            note.tuplet_start |= kind == "start"
            note.tuplet_stop |= kind == "stop"
        elif tag == "tremolo":
            _add_tremolo(element, note, place)
        elif tag == "wavy-line" and kind == "start" and notations.find("*/trill-mark") is None:
            place.left_out("wavy lines that follow no trill")
        elif tag == "tied" and kind == "let-ring":
            place.left_out("ties that let a note ring")
        if tag == "arpeggiate" and element.get("direction") == "down":
            place.left_out("the direction of downward arpeggios")


def add_mark(note: Note, mark: str) -> None:
    if mark not in note.marks:
        note.marks.append(mark)


def _add_tremolo(element: Element, note: Note, place: Place) -> None:
    if element.get("type") in ("start", "stop"):
        place.left_out("tremolos between two notes, which are played once each")
        return
    strokes = whole(element.text, 3)
    if not 1 <= strokes <= 8:  # It is unmeasured.
        strokes = 3
    value = 4 * 2**strokes
    shape = note.value or QUARTER
    while shape < QUARTER:  # Each flag of the note counts as a stroke.
        shape, value = shape * 2, value * 2
    value = min(value, SHORTEST_STROKE)
    if note.tuplet:  # Its strokes are in the tuplet too, if a note value can say so.
        in_tuplet, rest = divmod(value * note.tuplet.actual, note.tuplet.normal)
        if not rest and in_tuplet <= SHORTEST_STROKE * 3 // 2:
            value = in_tuplet
    add_mark(note, f"tremolo {value}")


def read_syllable(lyric: Element) -> Syllable:
    pieces = [""]
    syllabic = ""
    for child in lyric:
        if child.tag == "text":
            pieces[-1] += child.text or ""
        elif child.tag == "elision":
            pieces.append("")
        elif child.tag == "syllabic":
            syllabic = one_line(child.text)
    text = ELISION.join(filter(None, map(one_line, pieces)))
    extend = lyric.find("extend")
    return Syllable(
        verse=one_line(lyric.get("number")) or "1",
        text=re.sub("[\ue550-\ue552]", ELISION, text),  # as a music font has it
        hyphen=syllabic in ("begin", "middle"),
        extend=extend is not None and extend.get("type") != "stop",
        end_line=lyric.find("end-line") is not None,
        end_paragraph=lyric.find("end-paragraph") is not None,
        name=lyric.get("name", ""),
    )
