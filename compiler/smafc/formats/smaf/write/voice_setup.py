"""The messages that define a song's voices and their waves, within the chip's voice memory."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from smafc.formats.smaf import voices
from smafc.formats.smaf.mobile_events import PACKING_CHIP
from smafc.formats.smaf.pcm_voices import MODES, pcm_body
from smafc.formats.smaf.setup_messages import ROM, Slot, VoiceMessage, WaveMessage
from smafc.formats.smaf.write.mobile_voices import NARROW_PROGRAMS, Stored
from smafc.formats.smaf.write.pcm_rates import (
    LOWEST_CHOSEN,
    MOST_SAMPLES,
    SLOWEST_PCM,
    STEP,
    Plan,
    Use,
    plan_wave,
    ratio,
    root_of,
)
from smafc.formats.smaf.write.voice_room import Room, raw_wave_numbers
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.score.sounds import FASTEST_PCM, MIDDLE_C, ROM_WAVES, Pcm
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy

code_pcm: Callable[..., tuple[Plan, bytes]] = lazy("smafc.formats.smaf.write.pcm_waves:code_pcm")

CEILING_STEP = 100  # Hz
Plans = dict[Pcm, Plan]


def definitions(stored: list[Stored], streams: int, device: Device, build: Build) -> list[bytes]:
    """The exclusive messages, from the byte after Yamaha's prefix."""
    room = Room(streams, device, build)
    plans = _best_plans(stored, room, build)
    stored = room.admit(stored, plans)
    waves = _Waves(room.raw_waves, build)
    # A phone reads no voice after one whose ROM wave it lacks.
    found = [waves.define(each, plans, device) for each in sorted(stored, key=_lacks_rom_wave)]
    messages: list[VoiceMessage | WaveMessage] = [*found, *waves.messages.values()]
    return [message.coded(device.chip) for message in messages]


def _lacks_rom_wave(stored: Stored) -> bool:
    return bool(stored.voice.pcm and (stored.voice.pcm.rom or 0) >= len(ROM_WAVES))


def _base(stored: Stored, pcm: Pcm) -> float:
    """The pitch that the rate field plays, in semitones above the recording's."""
    return stored.drum.transpose if stored.drum else MIDDLE_C - root_of(pcm)


def _uses(stored: list[Stored]) -> dict[Pcm, Use]:
    bases: dict[Pcm, list[float]] = defaultdict(list)
    played: dict[Pcm, set[float]] = defaultdict(set)
    for each in stored:
        if pcm := each.voice.pcm:
            bases[pcm].append(_base(each, pcm))
            played[pcm] |= {note.key - root_of(pcm) for note in each.notes}
    return {pcm: Use(tuple(bases[pcm]), tuple(played[pcm])) for pcm in bases}


def _best_plans(stored: list[Stored], room: Room, build: Build) -> Plans:
    """The waves that name no rate share the highest at which all fit."""
    uses = _uses(stored)

    def plans_below(ceiling: int) -> Plans:
        return {pcm: plan_wave(pcm, use, ceiling) for pcm, use in uses.items()}

    highest = max(build.highest_rate or FASTEST_PCM, LOWEST_CHOSEN)
    ceilings = range(highest, LOWEST_CHOSEN - 1, -CEILING_STEP)
    fits = partial(room.holds, stored)
    index = bisect_left(ceilings, True, key=lambda ceiling: fits(plans_below(ceiling)))
    return plans_below(ceilings[min(index, len(ceilings) - 1)])


class _Waves:
    """Codes each wave once, and gives it a free number, unless a raw setup message has it."""

    def __init__(self, raw_waves: dict[bytes, int], build: Build) -> None:
        self.raw_waves, self.build = raw_waves, build
        taken = raw_wave_numbers(build.score)
        self.free = [number for number in range(ROM) if number not in taken]
        self.messages: dict[bytes, WaveMessage] = {}  # by their data
        self.coded: dict[Pcm, tuple[Plan, int]] = {}

    def define(self, stored: Stored, plans: Plans, device: Device) -> VoiceMessage:
        voice, build = stored.voice, self.build
        settings = voice.filter
        if settings and device.chip == PACKING_CHIP:
            build.lost(voice.at or build.score.at, "a voice's filter", "target ma5 can")
            settings = b""
        slot = Slot(*stored.place, stored.key)
        if not (pcm := voice.pcm):
            _check_fm_keys(stored, build)
            body = voices.mobile_body(voice, stored.drum.pitch if stored.drum else 0)
            return VoiceMessage(slot, False, body, settings)
        if pcm not in self.coded:
            self.coded[pcm] = self._code(stored, pcm, plans[pcm])
        plan, number = self.coded[pcm]
        rate = _rate_field(stored, pcm, plan, build)
        if not build.score.converted:
            _check_notes(stored, rate, build)
        return VoiceMessage(
            slot, True, pcm_body(voice, rate, plan.loop, plan.end, number), settings
        )

    def _code(self, stored: Stored, pcm: Pcm, plan: Plan) -> tuple[Plan, int]:
        """The plan as it turned out, and the voice's last byte."""
        at, name = stored.voice.at or self.build.score.at, stored.voice.name
        if pcm.flaw:
            self.build.report.warning(at, f'a phone skips voice "{name}", because {pcm.flaw}')
        if pcm.rom is not None:
            if pcm.coding != "adpcm":
                message = f'voice "{name}" plays noise, because a ROM wave is not {pcm.coding}'
                self.build.report.warning(at, message, "leave out its coding")
            return plan, ROM + pcm.rom
        if max(plan.end, 0 if pcm.whole else plan.samples) > MOST_SAMPLES:
            message = f'voice "{name}" has {plan.end:,} samples, and the limit is {MOST_SAMPLES:,}'
            raise Fault(at, message, "cut it with to or a loop, or play it as a sample")
        data = b""
        if pcm.recording:
            plan, data = code_pcm(stored.voice, plan, self.build)
        if data in self.raw_waves:
            return plan, self.raw_waves[data]
        if data in self.messages:
            return plan, self.messages[data].number
        if not self.free:
            raise Fault(at, f"the song has more than {ROM} PCM waves")
        if not data:  # Every missing wave has the last free number.
            return plan, self.free[-1]
        self.messages[data] = WaveMessage(self.free.pop(0), MODES[pcm.coding], data)
        return plan, self.messages[data].number


def _rate_field(stored: Stored, pcm: Pcm, plan: Plan, build: Build) -> int:
    base = ratio(_base(stored, pcm))
    rate = round(plan.speed * base)
    if rate > FASTEST_PCM and not (pcm.flaw and base == 1):
        pitch = "at its pitch" if stored.drum else "for middle C"
        message = (
            f'voice "{stored.voice.name}" would play at {rate:,} Hz {pitch}, and the chip stops'
            f" at {FASTEST_PCM:,}"
        )
        hint = f"give it a rate of {int((FASTEST_PCM - STEP) / base)} or less"
        raise Fault(stored.voice.at or build.score.at, message, hint)
    return rate


def _narrow_keys(stored: Stored) -> str:
    return (
        f'voice "{stored.voice.name}" is stored as instrument {stored.place.program + 1}, whose'
        " keys a phone plays less than a semitone apart"
    )


def _check_fm_keys(stored: Stored, build: Build) -> None:
    """Only a note, since a drum or an effect may be meant to play so."""
    if stored.notes and stored.place.program in NARROW_PROGRAMS and not build.score.converted:
        hint = "to play it in tune, make it like another instrument"
        build.report.advice(stored.voice.at or build.score.at, _narrow_keys(stored), hint)


def _check_notes(stored: Stored, rate: int, build: Build) -> None:
    """Warns of the notes that the chip would play out of tune."""
    name = stored.voice.name
    if not stored.notes or not 0 < rate <= FASTEST_PCM:
        return
    if stored.place.program in NARROW_PROGRAMS:
        hint = "to play it in tune, leave out its bank"
        build.report.warning(stored.voice.at or build.score.at, _narrow_keys(stored), hint)
        return
    for note in stored.notes:
        needed = rate * ratio(note.key - MIDDLE_C)
        if needed > FASTEST_PCM + STEP:
            side, limit, fix = "high", FASTEST_PCM, "lower"
        elif needed < SLOWEST_PCM - STEP / 2:
            side, limit, fix = "low", SLOWEST_PCM, "higher"
        else:
            continue
        message = (
            f'this note is too {side} for voice "{name}": it needs {needed:,.0f} Hz, and the chip'
            f" stops at {limit:,}"
        )
        hint = f"it will be out of tune; give the voice a {fix} rate, or play nearer to its root"
        build.report.warning(note.at, message, hint, once=f"too {side} for {name}")
