"""The parts of all a MIDI file's ports. The second port has channels 17 to 32, and so on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from smafc.formats.midi import smf
from smafc.formats.midi.read.channels import Port
from smafc.formats.midi.read.messages import META, Message
from smafc.formats.reading import NOTE_ON, ReaderState
from smafc.score.limits import MAX_CHANNELS, PORT_CHANNELS
from smafc.score.parts import Exclusive, Part
from smafc.score.time import Time

PORT_EVENTS = (smf.PORT, smf.DEVICE)
FIRST_PORT = b"\0"
MAX_PORTS = MAX_CHANNELS // PORT_CHANNELS


def read_parts(
    messages: list[Message],
    track_names: dict[str, str],
    clock: Callable[[int], Time],
    state: ReaderState,
) -> list[Part]:
    """A track with one part gives it its name, which is taken out of `track_names`."""
    ports = _play(messages, clock, state)
    _take_reset([port.exclusives for port in ports.values()], state)
    played: list[tuple[str, Part]] = []
    for number, port in ports.items():
        own = [pair for channel in port.channels for pair in channel.parts(state.score.length)]
        parts = [part for _, part in own]
        for part in parts:
            part.channel += number * PORT_CHANNELS
        first = next((part for part in parts if part.notes), parts[0])
        first.settings = [*port.exclusives, *first.settings]
        played += own
    _name_parts(played, track_names)
    return [part for _, part in played]


def _play(
    messages: list[Message], clock: Callable[[int], Time], state: ReaderState
) -> dict[int, Port]:
    """The ports that have notes, in order, by their numbers. There is always one."""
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
    return dict(zip(_numbers(list(ports), messages, state), ports.values(), strict=True))


def _numbers(addresses: list[bytes], messages: list[Message], state: ReaderState) -> list[int]:
    """Some programs count ports from 1 or name them, so numbers hold only if they start at 0."""
    named = {message.data for message in messages if message.kind == smf.PORT and message.data}
    starts_at_zero = FIRST_PORT in named or (bool(named) and state.score.midi.from_xf)
    if starts_at_zero and all(len(data) == 1 and ord(data) < MAX_PORTS for data in addresses):
        return [ord(address) for address in addresses]
    return list(range(len(addresses)))


def _addressed(messages: list[Message]) -> list[tuple[bytes, Message]]:
    """Each message that is not a meta event, with the number or name of its port."""
    changes = [message for message in messages if message.kind in PORT_EVENTS and message.data]
    # Where ports have numbers, names only describe them.
    changes = [message for message in changes if message.kind == smf.PORT] or changes
    # A track's first port holds from its start, unless it comes after notes.
    current = {message.chunk: message.data for message in reversed(changes)}
    for chunk in _playing_before_port(messages):
        current.pop(chunk, None)
    port_event = changes[0].kind if changes else smf.PORT
    found = []
    for message in messages:
        if message.status != META:
            found.append((current.get(message.chunk, FIRST_PORT), message))
        elif message.kind == port_event and message.data:
            current[message.chunk] = message.data
    return found


def _playing_before_port(messages: list[Message]) -> list[str]:
    """The chunks that strike a note before they name any port."""
    strikes_first: dict[str, bool] = {}
    for message in messages:
        if message.kind in PORT_EVENTS or message.status >> 4 == NOTE_ON:
            strikes_first.setdefault(message.chunk, message.status != META)
    return [chunk for chunk, does in strikes_first.items() if does]


def _name_parts(parts: list[tuple[str, Part]], track_names: dict[str, str]) -> None:
    counts = Counter(track for track, _ in parts)
    for track, part in parts:
        if counts[track] == 1:
            part.name = track_names.pop(track, "")


def _take_reset(by_port: list[list[Exclusive]], state: ReaderState) -> None:
    """Opening exclusive messages that make a known reset become the song's option."""
    first, *others = by_port
    for name, messages in sorted(smf.RESETS.items(), reverse=True):
        opening = [(sent.time, sent.data) for sent in first[: len(messages)]]
        if opening == [(0, bytes.fromhex(message)) for message in messages]:
            state.score.midi.reset = name
            del first[: len(messages)]
            for exclusives in others:  # The option is for every port.
                exclusives[:] = [
                    sent for sent in exclusives if (sent.time, sent.data) not in opening
                ]
            return
