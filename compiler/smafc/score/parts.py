"""What a part plays."""

from __future__ import annotations

from typing import TYPE_CHECKING

from smafc.score.record import field, record
from smafc.score.sounds import Drum, Sample, Voice
from smafc.score.time import Time
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

if TYPE_CHECKING:
    from smafc.score.sweeps import Sweep

DRUM_CHANNEL = 9
ROLES = ["any", "melody", "accompaniment", "rhythm"]

# MIDI controllers. Bend and pressure are numbered after them, so that one event serves for all.
BANK, MODULATION, DATA, VOLUME, PAN, EXPRESSION = 0, 1, 6, 7, 10, 11
BANK_FINE, DATA_FINE, SUSTAIN = 32, 38, 64
NRPN_FINE, NRPN, RPN_FINE, RPN = 98, 99, 100, 101
ALL_SOUND_OFF, RESET_CONTROLLERS, ALL_NOTES_OFF = 120, 121, 123
OMNI_OFF, OMNI_ON, MONO, POLY = 124, 125, 126, 127
SILENCERS = (ALL_SOUND_OFF, ALL_NOTES_OFF)
ENDS_NOTES = (*SILENCERS, OMNI_OFF, OMNI_ON, MONO, POLY)
BEND, AFTERTOUCH = 128, 129
KEY_PRESSURE = 256  # plus the key
BEND_CENTER = 8192
PHONE_BANK, PHONE_DRUM_BANK = 0x7C, 0x7D
DRUM_BANKS = (120, 126, 127)  # General MIDI 2's and XG's
DEFAULTS = {MODULATION: 0, VOLUME: 100, PAN: 64, EXPRESSION: 127, SUSTAIN: 0, BEND: BEND_CENTER}


class Note:
    """One key, held from `time` to `end` in musical time.

    `sound` is for a drum or sample that the song itself defines. A `slurred` note passes
    without a new attack into the note of its part that starts as it ends, if there is one.
    """

    __slots__ = ("at", "end", "key", "slurred", "sound", "sweep", "time", "velocity")

    def __init__(
        self,
        time: Time,
        end: Time,
        key: int,
        velocity: int,
        at: Position,
        sound: Drum | Sample | None = None,
    ) -> None:
        self.time, self.end, self.key = time, end, key
        self.velocity, self.at, self.sound = velocity, at, sound
        self.slurred = False
        self.sweep: Sweep | None = None

    def moved(self, time: Time, end: Time) -> Note:
        """A copy at another time."""
        note = Note(time, end, self.key, self.velocity, self.at, self.sound)
        note.slurred, note.sweep = self.slurred, self.sweep
        return note


class Control(NamedTuple):
    """A new value for a MIDI controller, the bend or a pressure."""

    time: Time
    number: int
    value: int
    at: Position


class Program(NamedTuple):
    """A change of instrument."""

    time: Time
    number: int  # from 0
    at: Position
    voice: Voice | None = None  # Where it can be carried, it sounds in place of the program.


class Exclusive(NamedTuple):
    """A system exclusive message."""

    time: Time
    data: bytes  # between F0 and F7
    at: Position


Setting = Control | Program | Exclusive


@record
class Part:
    """What one player plays.

    Both lists are in order of time. Settings act before the notes that start with them.
    """

    name: str
    at: Position
    channel: int = 0  # from 0
    drums: bool = False
    silent: bool = False  # It has no channel, and its notes only time its lyrics.
    overlap: bool = False  # Its notes on one key are left as they are.
    vibrate: bool = False
    led: bool = False
    key_control: bool | None = None
    role: int = 0  # an index of ROLES
    notes: list[Note] = field(default_factory=list)
    settings: list[Setting] = field(default_factory=list)
    any_channel: bool = False  # The song named none, so a target may choose another.
    from_handy: bool = False  # It was read from Handy Phone, where a note cuts off the one before.
    monophonic: bool = False  # It was read from a channel that cannot play two notes at once.
    lag: Time = 0  # How far behind the beat a tidy import found its notes. Their times include it.

    @property
    def is_audio_track(self) -> bool:
        """Whether all that it plays is samples that name their audio track."""
        sounds = (note.sound for note in self.notes)
        return bool(self.notes) and all(
            isinstance(sound, Sample) and sound.track is not None for sound in sounds
        )


def control_name(number: int) -> str:
    names = {MODULATION: "modulation", PAN: "pan", SUSTAIN: "sustain", BEND: "bend"}
    names[AFTERTOUCH] = "aftertouch"
    names |= dict.fromkeys((BANK, BANK_FINE), "bank select")
    names |= dict.fromkeys((DATA, DATA_FINE, NRPN, NRPN_FINE, RPN, RPN_FINE), "this RPN or NRPN")
    return "aftertouch" if number >= KEY_PRESSURE else names.get(number, f"controller {number}")


def overlaps(notes: list[Note]) -> bool:
    """Whether a key is struck while it sounds. The notes are in order of time."""
    ends: dict[int, Time] = {}
    for note in notes:
        if ends.get(note.key, 0) > note.time:
            return True
        ends[note.key] = note.end
    return False
