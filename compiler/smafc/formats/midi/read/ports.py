"""The parts of all a MIDI file's ports, on the sixteen channels that a score has."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable

from smafc.formats.midi import smf
from smafc.formats.midi.read.channels import Port
from smafc.formats.midi.read.messages import META, Message
from smafc.formats.midi.read.sharing import Strand, clashes, share_channel
from smafc.formats.reading import NOTE_ON, ReaderState
from smafc.lower.drum_modes import part_mode, reset_kind
from smafc.score.parts import DRUM_CHANNEL, Exclusive, Part
from smafc.score.time import Time

PORT_EVENTS = (smf.PORT, smf.DEVICE)
FIRST_PORT = b"\0"
MAX_PORTS = 16


def read_parts(
    messages: list[Message],
    track_names: dict[str, str],
    clock: Callable[[int], Time],
    state: ReaderState,
) -> list[Part]:
    """A track with one part gives it its name, which is taken out of `track_names`."""
    ports = _play(messages, clock, state)
    played = [
        (number, channel.parts(state.score.length))
        for number, port in enumerate(ports)
        for channel in port.channels
    ]
    _name_parts([pair for _, pairs in played for pair in pairs], track_names)
    strands = [
        Strand(number, pairs[0][1].channel, [part for _, part in pairs]) for number, pairs in played
    ]
    exclusives = ports[0].exclusives
    for port in ports[1:]:
        if any(not (reset_kind(sent.data) or part_mode(sent.data)) for sent in port.exclusives):
            state.left_out("exclusive messages for ports other than the first")
    switched = {mode[0] for sent in exclusives if (mode := part_mode(sent.data))}
    parts = []
    for channel, sharing in sorted(_seat(strands, switched, state).items()):
        parts += share_channel(channel, sharing, state)
    _take_reset(exclusives, state)
    parts[0].settings = [*exclusives, *parts[0].settings]
    return parts


def _play(messages: list[Message], clock: Callable[[int], Time], state: ReaderState) -> list[Port]:
    """The ports that have notes, in order. There is always one."""
    addressed = _addressed(messages)
    sounding = {address for address, message in addressed if message.status >> 4 == NOTE_ON}
    if len(sounding) > MAX_PORTS:
        state.left_out(f"the ports after the first {MAX_PORTS}, whose notes play on the first")
    ports = {
        address: Port(state, clock(1)) for address in sorted(sounding or {FIRST_PORT})[:MAX_PORTS]
    }
    first = ports[min(ports)]
    for address, message in addressed:
        # A track of set-up messages often names no port, whichever one the notes go to.
        if address in ports or address in sounding or address == FIRST_PORT:
            ports.get(address, first).play(message, clock(message.tick))
        else:
            state.left_out("the settings of ports that play no note")
    return list(ports.values())


def _addressed(messages: list[Message]) -> list[tuple[bytes, Message]]:
    """Each message that is not a meta event, with the number or name of its port."""
    changes = [message for message in messages if message.kind in PORT_EVENTS and message.data]
    # Where ports have numbers, names only describe them.
    changes = [message for message in changes if message.kind == smf.PORT] or changes
    # A track's first port holds from its start.
    current = {message.chunk: message.data for message in reversed(changes)}
    port_event = changes[0].kind if changes else smf.PORT
    found = []
    for message in messages:
        if message.status != META:
            found.append((current.get(message.chunk, FIRST_PORT), message))
        elif message.kind == port_event and message.data:
            current[message.chunk] = message.data
    return found


def _name_parts(parts: list[tuple[str, Part]], track_names: dict[str, str]) -> None:
    counts = Counter(track for track, _ in parts)
    for track, part in parts:
        if counts[track] == 1:
            part.name = track_names.pop(track, "")


def _seat(strands: list[Strand], switched: set[int], state: ReaderState) -> dict[int, list[Strand]]:
    """What plays on each channel. `switched` are those whose mode the first port sets."""
    seats: dict[int, list[Strand]] = defaultdict(list)
    waiting = []
    for strand in strands:
        if not strand.notes:
            continue
        is_usual = strand.drums == (strand.channel == DRUM_CHANNEL)
        can_stay = is_usual and strand.channel not in {*seats, *switched}
        if strand.port == 0 or can_stay:
            seats[strand.channel].append(strand)
        else:
            waiting.append(strand)
    # Drums come last, since they lose least by sharing a channel.
    for strand in sorted(waiting, key=lambda strand: strand.drums):
        seats[_best_channel(strand, seats, switched)].append(strand)
    for strand in strands:
        if strand.notes:
            continue
        if strand.port == 0 and strand.channel not in seats:
            seats[strand.channel].append(strand)  # `finish` names what is lost with it.
        elif any(part.settings for part in strand.parts):
            state.left_out("the settings of channels that play no note on their own port")
    return seats


def _best_channel(strand: Strand, seats: dict[int, list[Strand]], switched: set[int]) -> int:
    """A free one, or else the one whose notes are least in the way."""
    drums = strand.drums
    choices = [DRUM_CHANNEL] if drums else []
    choices += (channel for channel in range(16) if channel != DRUM_CHANNEL)
    for channel in choices:
        if channel not in seats and channel not in switched:
            return channel

    def cost(channel: int) -> tuple[bool, int, int]:
        seated = seats[channel]
        mixes_kinds = any(other.drums != drums for other in seated)
        return mixes_kinds, sum(clashes(strand, other) for other in seated), len(seated)

    return min(sorted(seats), key=cost, default=strand.channel)


def _take_reset(exclusives: list[Exclusive], state: ReaderState) -> None:
    """Opening exclusive messages that make a known reset become the song's option."""
    for name, messages in sorted(smf.RESETS.items(), reverse=True):
        opening = [(sent.time, sent.data) for sent in exclusives[: len(messages)]]
        if opening == [(0, bytes.fromhex(message)) for message in messages]:
            state.score.midi.reset = name
            del exclusives[: len(messages)]
            return
