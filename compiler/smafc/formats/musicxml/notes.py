"""The notes of one bar of one part, and the time that they have reached."""

from __future__ import annotations

from fractions import Fraction
from xml.etree.ElementTree import Element

from smafc.formats.musicxml.directions import add_dynamics
from smafc.formats.musicxml.instruments import drum_on_staff
from smafc.formats.musicxml.lengths import read_tuplet, written_value
from smafc.formats.musicxml.notations import add_mark, add_notations, read_syllable
from smafc.formats.musicxml.pitches import read_pitch, spelled
from smafc.formats.musicxml.place import Place, whole
from smafc.score.record import field, record, replace
from smafc.score.sheet import Head, Note, PartBar, Pitch
from smafc.score.time import QUARTER, WHOLE, Time, distance, divide

MAX_VOICES = 64  # in one bar of one part
MAX_BAR = 1000 * WHOLE
MIDDLE_LINE = Pitch("b", 0, 4)
ROUNDING = QUARTER // 160  # Programs are off by up to this, however fine their divisions are.


@record
class Player:
    """What holds for a part from bar to bar."""

    drum_keys: dict[str, int]
    drums: bool
    all_are_drums: bool = False  # Its pitched notes are keys of the drum kit too.
    has_twin: bool = False  # Another reading of the part takes the notes that this one does not.
    divisions: Fraction | int = 1  # of a quarter note
    transpose: int = 0
    staff_transposes: dict[int, int] = field(default_factory=dict)  # where a staff has its own


class Cursor:
    """Reads the elements that take time, in the order of the file."""

    def __init__(self, bar: PartBar, player: Player, place: Place) -> None:
        self.bar, self.player, self.place = bar, player, place
        self.time: Time = 0
        self.furthest: Time = 0
        self.has_pitches = False
        self._last: Note | None = None  # which a <chord/> joins
        self._last_voice = "1"
        self._ends: set[Time] = {0}
        self._drift: Time = 0  # how far the file's rounded durations may be from the true ones

    def span(self, divisions: Fraction | int) -> Time:
        return divide(divisions * QUARTER, self.player.divisions)

    def move(self, element: Element) -> None:
        """A <forward> or a <backup>."""
        length = self.span(self.place.number(element, "duration", 0))
        time = self.time + (length if element.tag == "forward" else -length)
        if self._drift:
            nearest = min(self._ends, key=lambda end: distance(end, time))
            if distance(nearest, time) <= self._drift:
                time = nearest
        self._reach(max(time, 0))

    def add_note(self, element: Element, metre_length: Time | None) -> None:
        is_grace = element.find("grace") is not None
        is_cue = element.find("cue") is not None
        staff = whole(element.findtext("staff"), 1)
        head = None if is_cue else self._head(element, staff)
        if is_grace and head is None:
            return
        note = Note(self.time, 0, [], staff, written_value(element, "type", "dot"), grace=is_grace)
        if not is_grace:
            note.tuplet = read_tuplet(element)
            note.length = self._length(element, note, metre_length)
            if not note.length:
                if head:
                    self.place.left_out("notes that have no length")
                return
        note = self._enter(note, element, head is not None)
        if head:
            note.heads.append(head)
        if not is_cue:
            self._add_attachments(element, note)

    def stress(self, time: Time, staff: int) -> None:
        for voice in self.bar.voices.values():
            for note in voice:
                if note.time == time and note.staff == staff and note.heads and not note.grace:
                    add_mark(note, "accent")

    def _reach(self, time: Time) -> None:
        if time > MAX_BAR:
            limit = f"{MAX_BAR // WHOLE:,} whole notes"
            raise self.place.fault(f"the bar is longer than {limit}, which is the limit")
        self.time = time
        self.furthest = max(self.furthest, time)

    def _length(self, element: Element, note: Note, metre_length: Time | None) -> Time:
        """Its duration, unless that is only its written value, rounded to the file's divisions."""
        written = note.value
        if written and note.tuplet:
            written = divide(written * note.tuplet.normal, note.tuplet.actual)
        if written and element.find("duration") is None:
            return written
        length = self.span(self.place.number(element, "duration"))
        if length < 0:
            raise self.place.fault("a note has a negative <duration>")
        rest = element.find("rest")
        if rest is not None and rest.get("measure") == "yes":
            note.value = None
            return min(length, metre_length or length)
        if written and written != length:
            error = distance(written, length)
            if error <= ROUNDING or (note.tuplet and error < self.span(1)):
                self._drift += error
                return written
        return length

    def _enter(self, note: Note, element: Element, sounds: bool) -> Note:
        """Puts it in its voice, or returns the chord that it is part of."""
        last = self._last
        if last and last.grace == note.grace and element.find("chord") is not None:
            if last.length == note.length or not sounds:
                return last
            note = replace(note, time=last.time)  # It needs a voice of its own.
        else:
            self._last = note
            self._last_voice = element.findtext("voice", "").strip() or str(note.staff)
            self._reach(note.end)
            self._ends.add(note.end)
        self._free_voice(self._last_voice, note.time).append(note)
        return note

    def _free_voice(self, name: str, time: Time) -> list[Note]:
        voices = self.bar.voices
        while name in voices and voices[name][-1].end > time:
            name += "+"
        if name not in voices and len(voices) == MAX_VOICES:
            raise self.place.fault(f"there are more than {MAX_VOICES} voices, which is the limit")
        return voices.setdefault(name, [])

    def _head(self, element: Element, staff: int) -> Head | None:
        pitch, unpitched = element.find("pitch"), element.find("unpitched")
        player = self.player
        if pitch is not None:
            if player.drums and not player.all_are_drums:
                return None
            head = Head(self._written_pitch(pitch, staff))
            if player.drums:
                head.drum = player.drum_keys.get(_instrument_id(element) or "?", head.pitch.key)
        elif unpitched is not None and player.drums:
            head = self._drum(element, unpitched)
        else:
            if unpitched is None and element.find("rest") is None:
                raise self.place.fault("a note has no <pitch>, <unpitched> or <rest>")
            if unpitched is not None and not player.has_twin:
                self.place.left_out("notes of no pitch in a part that has no drums")
            return None
        ties = element.findall("tie") + [
            tied for each in element.findall("notations") for tied in each.findall("tied")
        ]
        for tie in ties:
            head.tie_start |= tie.get("type") == "start"
            head.tie_stop |= tie.get("type") == "stop"
        return head

    def _written_pitch(self, element: Element, staff: int) -> Pitch:
        """A bar has one transposition, so a note under another is moved to suit it."""
        pitch = read_pitch(element, "", self.place)
        transpose = self.player.staff_transposes.get(staff, self.player.transpose)
        if not self.has_pitches:
            self.bar.transpose, self.has_pitches = transpose, True
        if transpose != self.bar.transpose:
            pitch = spelled(pitch.key + transpose - self.bar.transpose)
        if not 0 <= pitch.key + self.bar.transpose <= 127:
            name = f"{pitch.letter.upper()}{pitch.octave}"
            raise self.place.fault(f"the note {name} sounds outside MIDI's range, C-1 to G9")
        return pitch

    def _drum(self, element: Element, unpitched: Element) -> Head:
        position = MIDDLE_LINE
        if unpitched.find("display-step") is not None:
            position = read_pitch(unpitched, "display-", self.place)
        keys = self.player.drum_keys
        key = keys.get(_instrument_id(element), keys.get(""))
        if key is None:
            key = drum_on_staff(position, element.findtext("notehead", ""))
            message = "the score does not say which drums to play, so they are read as a drum kit's"
            self.place.report.note(self.place.at, message)
        return Head(position, key)

    def _add_attachments(self, element: Element, note: Note) -> None:
        for notations in element.findall("notations"):
            add_notations(notations, note, self.place)
            for dynamics in notations.findall("dynamics"):
                if add_dynamics(dynamics, note.time, note.staff, self.bar, self.place):
                    add_mark(note, "accent")
        if not self.player.has_twin or not self.player.drums:
            note.syllables += map(read_syllable, element.findall("lyric"))
        if note.heads and element.attrib:
            if element.get("dynamics"):
                self.place.left_out("the velocities that single notes are given")
            if whole(element.get("attack"), 0) or whole(element.get("release"), 0):
                self.place.left_out("the early or late starts and ends of single notes")
            if element.get("pizzicato") == "yes":
                self.place.left_out("pizzicato")


def _instrument_id(note: Element) -> str:
    instrument = note.find("instrument")
    return "" if instrument is None else instrument.get("id", "")
