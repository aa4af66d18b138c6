"""What stands above and below the staff: dynamics, hairpins, the pedal, words and sounds."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from smafc.formats.musicxml.instruments import midi_settings
from smafc.formats.musicxml.place import Place, decimal, one_line, whole
from smafc.score.sheet import Dynamic, Hairpin, PartBar, Pedal, Setting, Words
from smafc.score.time import Time

LEVELS = ["ppp", "pp", "p", "mp", "mf", "f", "ff", "fff"]
FORTE_VELOCITY = 90  # <sound dynamics> is a percentage of it.
VELOCITY_PER_LEVEL = 16
# A stress on one note, and the level that follows it.
STRESS = re.compile(r"(?:sf+z?|rfz?|f+z|f(?=p))(p*)")
# A music font's letters for dynamics.
FONT_LETTERS = str.maketrans("\ue520\ue521\ue522\ue523\ue524\ue525", "pmfrsz")
PEDAL_MOVES = {
    "start": [True],
    "resume": [True],
    "stop": [False],
    "discontinue": [False],
    "change": [False, True],
}
NOT_CARRIED = {
    "damp": "signs to damp the strings",
    "damp-all": "signs to damp the strings",
    "string-mute": "mutes",
    "accordion-registration": "accordion registrations",
    "pizzicato": "pizzicato",
    "soft-pedal": "the soft pedal",
    "sostenuto-pedal": "the sostenuto pedal",
    "swing": "swing",
    "play": "techniques of playing, such as mutes",
}
WORDS_NOT_CARRIED = {
    "gradual changes of tempo, such as rit.": r"\b(rit|ritard\w*|riten\w*|rall\w*|accel\w*)\b",
    "pizzicato": r"\bpizz",
    "mutes": r"\bcon sord",
    "swing": r"^swing\b",
}


def add_direction(direction: Element, time: Time, bar: PartBar, place: Place) -> bool:
    """Returns whether it stresses the notes at its time."""
    staff = whole(direction.findtext("staff"), 1)
    stressed = False
    for element in direction.findall("direction-type/*"):
        kind = element.get("type", "")
        if element.tag == "dynamics":
            stressed |= add_dynamics(element, time, staff, bar, place)
        elif element.tag == "wedge" and kind in ("crescendo", "diminuendo", "stop"):
            bar.hairpins.append(Hairpin(time, kind, whole(element.get("number"), 1), staff))
        elif element.tag == "pedal" and kind == "sostenuto":
            place.left_out(NOT_CARRIED["sostenuto-pedal"])
        elif element.tag == "pedal":
            bar.pedals += [Pedal(time, down) for down in PEDAL_MOVES.get(kind, [])]
        elif element.tag in NOT_CARRIED:
            place.left_out(NOT_CARRIED[element.tag])
    text = words_of(direction)
    if level := _level(text.translate(FONT_LETTERS)):
        bar.dynamics.append(Dynamic(time, level, staff))
    elif text:
        bar.words.append(Words(time, text))
        for what, pattern in WORDS_NOT_CARRIED.items():
            if re.search(pattern, text.lower()):
                place.left_out(what)
    return stressed


def words_of(direction: Element) -> str:
    return one_line(" ".join(each.text or "" for each in direction.findall("direction-type/words")))


def add_dynamics(dynamics: Element, time: Time, staff: int, bar: PartBar, place: Place) -> bool:
    """Returns whether it stresses the notes at its time."""
    stressed = False
    for element in dynamics:
        sign = element.tag
        if sign == "other-dynamics":
            sign = one_line(element.text).translate(FONT_LETTERS)
        for word in sign.split():
            if stress := STRESS.fullmatch(word):
                stressed, word = True, stress[1]
            if level := _level(word):
                bar.dynamics.append(Dynamic(time, level, staff))
            elif word and element.tag != "other-dynamics":
                place.left_out(f'the dynamic "{word}"')
    return stressed


def _level(sign: str) -> str:
    """The language stops at three letters."""
    if re.fullmatch("p+|f+|mp|mf", sign):
        return sign[:3]
    return ""


def add_sound(sound: Element, time: Time, bar: PartBar, place: Place) -> None:
    """What a <sound> says of one part. Where a sign says the same, the sign has come first."""
    percent = decimal(sound.get("dynamics"))
    if percent is not None and not any(each.time == time for each in bar.dynamics[-2:]):
        step = round(percent * FORTE_VELOCITY / 100 / VELOCITY_PER_LEVEL)
        bar.dynamics.append(Dynamic(time, LEVELS[min(max(step, 1), len(LEVELS)) - 1]))
    pedal = sound.get("damper-pedal")
    if pedal and not any(each.time == time for each in bar.pedals[-1:]):
        bar.pedals.append(Pedal(time, pedal not in ("no", "0")))
    for instrument in sound.findall("midi-instrument"):
        bar.settings += [Setting(time, *setting) for setting in midi_settings(instrument).items()]
    for name, what in NOT_CARRIED.items():
        is_set = sound.get(name, "no") not in ("no", "0") or sound.find(name) is not None
        if is_set and sound.find(f"{name}/straight") is None:
            place.left_out(what)
