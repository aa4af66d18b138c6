"""Lets channels of different ports take turns on one channel."""

from __future__ import annotations

from bisect import bisect_left
from itertools import accumulate, combinations

from smafc.formats.midi.read.channels import selects_sound
from smafc.formats.reading import ReaderState, instrument_of
from smafc.score import parts
from smafc.score.parts import Control, Note, Part, Program, Setting
from smafc.score.time import Time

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
    """What one channel of one port plays."""

    def __init__(self, port: int, channel: int, own_parts: list[Part]) -> None:
        self.port, self.channel, self.parts = port, channel, own_parts
        self.drums = own_parts[0].drums
        self.notes = sorted((n for part in own_parts for n in part.notes), key=lambda n: n.time)
        self.starts = [note.time for note in self.notes]
        self.latest_ends = list(accumulate((note.end for note in self.notes), max))

    def sounds_during(self, note: Note) -> bool:
        started = bisect_left(self.starts, note.end)
        return started > 0 and self.latest_ends[started - 1] > note.time

    def __str__(self) -> str:
        name = self.parts[0].name.strip() or instrument_of(self.parts[0])
        return f'"{name}" (port {self.port + 1}, channel {self.channel + 1})'


def clashes(strand: Strand, other: Strand) -> int:
    """How many of its notes sound together with the other's."""
    return sum(map(other.sounds_during, strand.notes))


def share_channel(channel: int, strands: list[Strand], state: ReaderState) -> list[Part]:
    """Put their parts on the channel."""
    if len(strands) > 1:
        _take_turns(strands, state)
        clashing = {s for pair in combinations(strands, 2) if clashes(*pair) for s in pair}
        if clashing:
            names = " and ".join(str(strand) for strand in strands if strand in clashing)
            state.report.warning(
                state.at,
                f"the file needs more than 16 channels, so {names} share channel {channel + 1}",
                "where they sound together, they have the same instrument, volume and bend",
            )
    found = [part for strand in strands for part in strand.parts]
    for part in found:
        part.channel = channel
    return found


def _take_turns(strands: list[Strand], state: ReaderState) -> None:
    """The channel has the settings of whichever struck a note last."""
    wanted = {strand: dict(AT_REST) for strand in strands}
    sent = dict(AT_REST)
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
        if isinstance(event, Note):
            if event.time == onset:  # Notes that start together can have only one sound.
                continue
            if owner is None:
                del sent[PROGRAM]  # The first instrument is stated, even if it is the piano.
            owner, onset = strand, event.time
        elif not _follow(event, wanted[strand]):
            state.left_out(f"the less usual controllers of {strand}, which shares its channel")
        is_heard_at_once = isinstance(event, Note) or not selects_sound(event)
        if strand is owner and is_heard_at_once:
            part.settings += _changes(sent, wanted[strand], event.time, state)


def _follow(setting: Setting, values: Values) -> bool:
    """Whether it is a setting that can be brought back at each turn."""
    match setting:
        case Program():
            values[PROGRAM] = setting.number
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


def _changes(sent: Values, wanted: Values, time: Time, state: ReaderState) -> list[Setting]:
    """The settings that bring the channel from `sent` to `wanted`. `sent` follows them."""
    changed = [number for number in AT_REST if sent.get(number) != wanted[number]]
    if PROGRAM not in changed and any(number in SOUND for number in changed):
        changed.append(PROGRAM)  # A bank waits for a program.
    found: list[Setting] = []
    for number in changed:
        value = sent[number] = wanted[number]
        if number == PROGRAM:
            found.append(Program(time, value, state.at))
        elif number == BEND_RANGE:
            controls = {parts.RPN: 0, parts.RPN_FINE: 0, parts.DATA: value}
            found += (Control(time, *control, state.at) for control in controls.items())
        else:
            found.append(Control(time, number, value, state.at))
    return found
