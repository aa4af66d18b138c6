"""One <measure> of one part: each of its elements goes to what reads it."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from smafc.formats.musicxml import directions
from smafc.formats.musicxml.form import Form
from smafc.formats.musicxml.lengths import read_metre
from smafc.formats.musicxml.notes import Cursor, Player
from smafc.formats.musicxml.pitches import read_harmony
from smafc.formats.musicxml.place import Place, decimal, one_line, whole
from smafc.formats.musicxml.tempo import add_tempo, metronome_tempo
from smafc.score.sheet import KeySignature, PartBar
from smafc.score.time import QUARTER, WHOLE, Time, divide

Metre = tuple[int, int]
NUDGE = QUARTER // 2  # A sign that is moved by less than this has only been tidied on the page.
MOST_SHARPS = 7


class MeasureReader:
    """Reads a part's measures in order, and adds what all parts share to the form's bars."""

    def __init__(self, form: Form, metres: dict[int, Metre], player: Player) -> None:
        self.form, self.player = form, player
        self.metres = metres  # by the index of the bar that states one
        self._metre: Metre | None = None

    def read(self, measure: Element, index: int, place: Place) -> PartBar:
        bar, shared = PartBar(transpose=self.player.transpose), self.form.bars[index]
        cursor = Cursor(bar, self.player, place)
        self._metre = self.metres.get(index, self._metre)
        signs: list[tuple[Element, Time]] = []
        for element in measure:
            if element.tag == "note":
                cursor.add_note(element, self._metre_length())
            elif element.tag in ("backup", "forward"):
                cursor.move(element)
            elif element.tag == "attributes":
                self._add_attributes(element, index, cursor)
            else:
                signs.append((element, _time_of(element, cursor)))
        shared.length = max(shared.length, cursor.furthest)
        for element, time in signs:
            self._add_sign(element, time, index, measure, cursor)
        return bar

    def _metre_length(self) -> Time | None:
        if self._metre is None:
            return None
        beats, unit = self._metre
        return divide(WHOLE * beats, unit)

    def _add_attributes(self, attributes: Element, index: int, cursor: Cursor) -> None:
        place = cursor.place
        if attributes.find("divisions") is not None:
            self.player.divisions = place.number(attributes, "divisions")
            if self.player.divisions <= 0:
                raise place.fault("<divisions> must be more than 0")
        if (time := attributes.find("time")) is not None:
            self._metre = read_metre(time, place)
            if self._metre:
                # One that follows the bar's notes is for the next bar.
                self.metres.setdefault(index + 1 if cursor.time else index, self._metre)
        key = attributes.find("key")
        if key is not None and all(known.time != cursor.time for known in cursor.bar.keys):
            cursor.bar.keys.append(_key_signature(key, cursor.time))
        for transpose in attributes.findall("transpose"):
            self._set_transposition(transpose, cursor)

    def _set_transposition(self, transpose: Element, cursor: Cursor) -> None:
        place = cursor.place
        octaves = place.number(transpose, "octave-change", 0)
        semitones = round(place.number(transpose, "chromatic", 0) + 12 * octaves)
        if abs(semitones) > 127:
            raise place.fault(f"a transposition of {semitones} semitones is beyond MIDI's range")
        if transpose.get("number"):
            self.player.staff_transposes[whole(transpose.get("number"), 1)] = semitones
        else:
            self.player.transpose, self.player.staff_transposes = semitones, {}
        if not cursor.has_pitches:
            cursor.bar.transpose = semitones
        if transpose.find("double") is not None:
            place.left_out("doubling at the octave")

    def _add_sign(
        self, element: Element, time: Time, index: int, measure: Element, cursor: Cursor
    ) -> None:
        bar, place, shared = cursor.bar, cursor.place, self.form.bars[index]
        if element.tag == "direction":
            stresses = directions.add_direction(element, time, bar, place)
            for sound in element.findall("sound"):
                if stresses:
                    sound.attrib.pop("dynamics", None)  # It is for the one note.
                self._add_sign(sound, time, index, measure, cursor)
            if stresses:
                cursor.stress(time, whole(element.findtext("staff"), 1))
            add_tempo(shared, time, metronome_tempo(element, place), place)
            self.form.add_direction(element, index, time, measure)
        elif element.tag == "sound":
            directions.add_sound(element, time, bar, place)
            add_tempo(shared, time, decimal(element.get("tempo")), place)
            self.form.add_sound(element, index)
        elif element.tag == "harmony":
            if harmony := read_harmony(element, time, place):
                bar.harmonies.append(harmony)
        elif element.tag == "barline":
            self.form.add_bar_line(element, index)
            if element.find("fermata") is not None:
                place.left_out("fermatas over bar lines")
            if element.get("location") == "middle" and element.find("repeat") is not None:
                place.left_out("the place of a repeat sign inside a bar, which moves to a bar line")
        elif element.tag == "print":
            shared.new_system |= "yes" in (element.get("new-system"), element.get("new-page"))
        elif element.tag == "figured-bass":
            place.left_out("figured bass")


def _time_of(sign: Element, cursor: Cursor) -> Time:
    offset = sign.find("offset")
    if offset is None:
        return cursor.time
    shift = cursor.span(decimal(offset.text) or 0)
    if sign.tag == "direction" and offset.get("sound") != "yes" and -NUDGE < shift < NUDGE:
        return cursor.time
    return max(cursor.time + shift, 0)


def _key_signature(key: Element, time: Time) -> KeySignature:
    """Notes carry their own pitch, so a signature of an unusual kind can pass for C major."""
    sharps = whole(key.findtext("fifths"), 0)
    if abs(sharps) > MOST_SHARPS:
        sharps = (sharps + 6) % 12 - 6
    return KeySignature(time, sharps, one_line(key.findtext("mode")) in ("minor", "aeolian"))
