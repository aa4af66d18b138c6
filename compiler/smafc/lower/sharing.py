"""Lets several channels of a score take turns on one channel of a target."""

from __future__ import annotations

from bisect import bisect_left
from itertools import accumulate

from smafc.lower.build import Build
from smafc.score import parts
from smafc.score.parts import Control, Exclusive, Note, Part, Program, Setting
from smafc.score.record import field, record
from smafc.score.sounds import Voice
from smafc.score.time import Time
from smafc.source.position import Position

Values = dict[int, int]  # by controller
PROGRAM, BEND_RANGE = -1, -2  # They are kept among the controllers' values.
SOUND: Values = {parts.BANK: 0, parts.BANK_FINE: 0, PROGRAM: 0}
REVERB, CHORUS = 91, 93
SOUND_CONTROLLERS = range(71, 80)  # such as brightness, which rest in the middle
AT_REST: Values = {
    **SOUND,
    **parts.DEFAULTS,
    **dict.fromkeys(SOUND_CONTROLLERS, 64),
    REVERB: 40,
    CHORUS: 0,
    parts.AFTERTOUCH: 0,
    BEND_RANGE: 2,
}
KEPT_BY_RESET = (*SOUND, *SOUND_CONTROLLERS, parts.VOLUME, parts.PAN, REVERB, CHORUS, BEND_RANGE)
PARAMETER_CONTROLS = (parts.RPN, parts.RPN_FINE, parts.NRPN, parts.NRPN_FINE, parts.DATA_FINE)


class Strand:
    """What one channel of the score plays."""

    def __init__(self, channel: int, own_parts: list[Part]) -> None:
        self.channel, self.parts = channel, own_parts
        self.drums = own_parts[0].drums
        self.notes = sorted((n for part in own_parts for n in part.notes), key=lambda n: n.time)
        self.starts = [note.time for note in self.notes]
        self.latest_ends = list(accumulate((note.end for note in self.notes), max))

    def sounds_during(self, note: Note) -> bool:
        started = bisect_left(self.starts, note.end)
        return started > 0 and self.latest_ends[started - 1] > note.time

    def __str__(self) -> str:
        return f'"{self.parts[0].name}" (channel {self.channel + 1})'


@record
class _ChannelState:
    """What a channel is set to."""

    values: Values = field(default_factory=AT_REST.copy)
    voice: Voice | None = None


def selects_sound(setting: Setting) -> bool:
    if isinstance(setting, Control):
        return setting.number in (parts.BANK, parts.BANK_FINE)
    return isinstance(setting, Program)


def clashes(strand: Strand, other: Strand) -> int:
    """How many of its notes sound together with the other's."""
    return sum(map(other.sounds_during, strand.notes))


def take_turns(strands: list[Strand], build: Build) -> None:
    """Rewrites their parts' settings, so that the channel has those of whichever struck last."""
    wanted = {strand: _ChannelState() for strand in strands}
    sent = _ChannelState()
    events: list[tuple[Setting | Note, Strand, Part]] = []
    for strand in strands:
        for part in strand.parts:
            events += ((setting, strand, part) for setting in part.settings)
            events += ((note, strand, part) for note in part.notes)
            part.settings = []
    events.sort(key=lambda event: (event[0].time, isinstance(event[0], Note)))
    owner: Strand | None = None
    onset: Time | None = None
    for event, strand, part in events:
        if isinstance(event, Exclusive):
            part.settings.append(event)
            continue
        if isinstance(event, Note):
            if event.time == onset:  # Notes that start together can have only one sound.
                continue
            if owner is None:
                del sent.values[PROGRAM]  # The first instrument is stated, even the piano.
            owner, onset = strand, event.time
        elif not _follow(event, wanted[strand]):
            what = f"the less usual controllers of {strand}, which shares its channel"
            build.lost(event.at, what)
        is_heard_at_once = isinstance(event, Note) or not selects_sound(event)
        if strand is owner and is_heard_at_once:
            part.settings += _changes(sent, wanted[strand], event.time, event.at)


def _follow(setting: Setting, state: _ChannelState) -> bool:
    """Whether it is a setting that can be brought back at each turn."""
    values = state.values
    match setting:
        case Program():
            values[PROGRAM], state.voice = setting.number, setting.voice
        case Control(number=parts.RESET_CONTROLLERS):
            values |= {n: value for n, value in AT_REST.items() if n not in KEPT_BY_RESET}
        case Control(number=parts.NRPN | parts.NRPN_FINE):
            values.pop(parts.RPN, None)
        case Control(number=parts.DATA) if values.get(parts.RPN) == values.get(parts.RPN_FINE) == 0:
            values[BEND_RANGE] = setting.value
        case Control(number=number) if number in AT_REST or number in PARAMETER_CONTROLS:
            values[number] = setting.value
        case Control(number=number) if number in parts.ENDS_NOTES:
            pass  # It has ended its own notes, and must not end the others'.
        case _:
            return False
    return True


def _changes(sent: _ChannelState, wanted: _ChannelState, time: Time, at: Position) -> list[Setting]:
    """The settings that bring the channel from `sent` to `wanted`. `sent` follows them."""
    changed = [number for number in AT_REST if sent.values.get(number) != wanted.values[number]]
    is_new_sound = sent.voice != wanted.voice or any(number in SOUND for number in changed)
    sent.voice = wanted.voice
    if is_new_sound and PROGRAM not in changed:
        changed.append(PROGRAM)  # A bank waits for a program.
    found: list[Setting] = []
    for number in changed:
        value = sent.values[number] = wanted.values[number]
        if number == PROGRAM:
            found.append(Program(time, value, at, wanted.voice))
        elif number == BEND_RANGE:
            controls = {parts.RPN: 0, parts.RPN_FINE: 0, parts.DATA: value}
            found += (Control(time, *control, at) for control in controls.items())
        else:
            found.append(Control(time, number, value, at))
    return found
