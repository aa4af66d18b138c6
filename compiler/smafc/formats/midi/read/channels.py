"""The channel and exclusive messages of one MIDI port, to parts."""

from __future__ import annotations

from collections import defaultdict, deque

from smafc.formats.midi.read.messages import EXCLUSIVE, Message
from smafc.formats.reading import (
    NOTE_OFF,
    NOTE_ON,
    ReaderState,
    add_program,
    channel_setting,
    pull_programs_back,
)
from smafc.lower.drum_modes import DrumModes
from smafc.lower.sharing import selects_sound
from smafc.score.parts import ENDS_NOTES, Exclusive, Note, Part, Program
from smafc.score.time import Time
from smafc.source.tuples import NamedTuple


class Player(NamedTuple):
    """What tells one part of a channel from another."""

    track: str
    drums: bool


class Channel:
    """Each track's notes are a part, and so are its drums, if the channel changes to them."""

    def __init__(self, number: int, modes: DrumModes, state: ReaderState, tick: Time) -> None:
        self.number, self.modes, self.state, self.tick = number, modes, state, tick
        self.notes: dict[Player, list[Note]] = defaultdict(list)
        self.whole = Part("", state.at, number)  # It gathers the settings.
        self.for_drums: list[bool] = []  # for each setting, whether the next note is a drum
        self.held: dict[int, deque[Note]] = defaultdict(deque)  # by key
        self.onset: Time | None = None

    def play(self, message: Message, time: Time) -> None:
        kind = message.status >> 4
        if kind in (NOTE_ON, NOTE_OFF):
            key, velocity = message.data
            if kind == NOTE_ON and velocity:
                self._strike(Note(time, time, key, velocity, self.state.at), message.chunk)
            elif held := self.held[key]:
                held.popleft().end = time
            return
        setting = channel_setting(time, message.status, message.data, self.state.at)
        self.modes.follow(setting, self.number)
        if isinstance(setting, Program):
            add_program(self.whole, setting, self.onset, self.tick)
            return
        self.whole.settings.append(setting)
        if setting.number in ENDS_NOTES:
            self._release_all(time)

    def _strike(self, note: Note, track: str) -> None:
        held = self.held[note.key]
        if held:
            self.state.listing.object_to("a key is struck again before it is released")
        if self.onset == note.time:
            pull_programs_back(self.whole.settings, note.time)
        held.append(note)
        drums = self.number in self.modes.drums
        self.notes[Player(track, drums)].append(note)
        self._assign_settings(drums)
        self.onset = note.time

    def _assign_settings(self, drums: bool) -> None:
        self.for_drums += [drums] * (len(self.whole.settings) - len(self.for_drums))

    def _release_all(self, time: Time) -> None:
        """As their note-offs would. The sustain pedal is a setting, and holds them as before.

        A note of this very tick is spared, since tracks have no order among themselves.
        """
        for held in self.held.values():
            while held and held[0].time < time:
                held.popleft().end = time

    def parts(self, end: Time) -> list[tuple[str, Part]]:
        """Each with its track. Notes that are still held stop at `end`."""
        for held in self.held.values():
            for note in held:
                note.end = end
                self.state.listing.object_to("a note is never released")
        players = sorted(self.notes, key=lambda player: (len(player.track), player.track))
        players = players or [Player("", self.number in self.modes.drums)]
        found = [
            (
                track,
                Part("", self.state.at, self.number, drums, notes=self.notes[Player(track, drums)]),
            )
            for track, drums in players
        ]
        self._share_settings([part for _, part in found])
        return found

    def _share_settings(self, parts: list[Part]) -> None:
        """The first part has them, but drums and instruments each choose their own sound."""
        first_of_kind = {part.drums: part for part in reversed(parts)}
        self._assign_settings(self.number in self.modes.drums)
        for setting, drums in zip(self.whole.settings, self.for_drums, strict=True):
            owner = first_of_kind.get(drums, parts[0]) if selects_sound(setting) else parts[0]
            owner.settings.append(setting)


class Port:
    """The sixteen channels of one device."""

    def __init__(self, state: ReaderState, tick: Time) -> None:
        self.state, self.modes = state, DrumModes()
        self.channels = [Channel(number, self.modes, state, tick) for number in range(16)]
        self.exclusives: list[Exclusive] = []

    def play(self, message: Message, time: Time) -> None:
        data = message.data
        if message.status < EXCLUSIVE:
            self.channels[message.status % 16].play(message, time)
            return
        complete = message.status == EXCLUSIVE and data.endswith(b"\xf7")
        if complete and len(data) > 1 and not data.startswith(b"\xf0"):
            self.exclusives.append(Exclusive(time, data[:-1], self.state.at))
            self.modes.exclusive(data[:-1])
        else:
            self.state.left_out("exclusive messages that are sent in pieces")
