"""Pitches and chord symbols."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from smafc.formats.musicxml.place import Place, one_line, whole
from smafc.score.sheet import SEMITONES_OF_LETTERS, Degree, Harmony, Pitch
from smafc.score.time import Time

MIDDLE_OCTAVE = 4
MICROTONES = "microtones, which take the nearest semitone"


def spelled(key: int) -> Pitch:
    """A plain letter, or else a sharp."""
    octave, semitone = divmod(key, 12)
    letter = [name for name, at in SEMITONES_OF_LETTERS.items() if at <= semitone][-1]
    return Pitch(letter, semitone - SEMITONES_OF_LETTERS[letter], octave - 1)


def read_pitch(element: Element, prefix: str, place: Place) -> Pitch:
    """From a step, an alter and an octave, whose tags may have a prefix such as "root-"."""
    step = element.findtext(f"{prefix}step", "").strip()
    if step.lower() not in SEMITONES_OF_LETTERS:
        raise place.fault(f'<{prefix}step> should be a letter from A to G, and is "{step}"')
    alter = place.number(element, f"{prefix}alter", 0)
    sharps = round(alter)
    if sharps != alter:
        place.left_out(MICROTONES)
    octave = place.number(element, f"{prefix}octave", MIDDLE_OCTAVE if prefix else None)
    pitch = Pitch(step.lower(), sharps, round(octave))
    return pitch if abs(sharps) <= 2 else spelled(pitch.key)


def read_harmony(element: Element, time: Time, place: Place) -> Harmony | None:
    kinds = element.findall("kind")
    kind = one_line(kinds[0].text) if kinds else "major"
    text = kinds[0].get("text", "") if kinds else ""
    if kind == "none":
        return Harmony(time, None, kind, text=text)
    root, bass = element.find("root"), element.find("bass")
    if root is None:
        place.left_out("chords that are given as numerals or functions")
        return None
    if len(kinds) > 1:
        place.left_out("all but the first chord of a polychord")
    degrees = (
        Degree(
            one_line(degree.findtext("degree-type")) or "add",
            whole(degree.findtext("degree-value"), 1),
            whole(degree.findtext("degree-alter"), 0),
        )
        for degree in element.findall("degree")
    )
    return Harmony(
        time,
        read_pitch(root, "root-", place),
        kind,
        None if bass is None else read_pitch(bass, "bass-", place),
        tuple(degrees),
        text,
    )
