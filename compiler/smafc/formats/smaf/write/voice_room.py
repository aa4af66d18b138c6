"""Counts voice memory as the chip does, and says what takes it."""

from __future__ import annotations

from smafc.formats.smaf import voices
from smafc.formats.smaf.mobile_events import DEFINE_WAVEFORM, PACKING_CHIP, yamaha_command
from smafc.formats.smaf.setup_messages import voice_message, wave_message
from smafc.formats.smaf.waves import FLIP_SIGN
from smafc.formats.smaf.write.mobile_voices import Place, Stored
from smafc.formats.smaf.write.pcm_rates import Plan, even
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.media import audio
from smafc.score.song import Score
from smafc.score.sounds import Pcm, Recording
from smafc.source.diagnostics import Fault, counted, listed

STREAM_BYTES = 1024
PCM_VOICE_BYTES = 14
WAVEFORM_BYTES = 2048  # of an FM operator's custom wave
LONGEST_SHORT_BODY = 17  # of an FM voice with two operators
MOST_NAMED = 6


def raw_wave_numbers(score: Score) -> set[int | None]:
    """Those that the song's `setup` messages define or use."""
    messages = [data for data, _ in score.smaf.setup]
    defined = {wave.number for wave in map(wave_message, messages) if wave}
    return {voice.wave_number for voice in map(voice_message, messages) if voice} | defined


def raw_places(score: Score) -> set[Place]:
    """Those in which the song's `setup` messages define a voice."""
    messages = (voice_message(data) for data, _ in score.smaf.setup)
    return {Place(*voice.slot[:3]) for voice in messages if voice}


def _raw_share(score: Score, device: Device) -> tuple[int, dict[bytes, int]]:
    """The bytes that the song's `setup` messages take, and their used waves' numbers by data."""
    messages = [data for data, _ in score.smaf.setup if data[2:3] == bytes([device.chip])]
    waves = {w.number: w.data for w in map(wave_message, reversed(messages)) if w}
    defined = {v.slot: v for v in map(voice_message, reversed(messages)) if v}
    size = WAVEFORM_BYTES * sum(yamaha_command(data) == DEFINE_WAVEFORM for data in messages)
    loaded = []
    for voice in defined.values():
        if voice.is_pcm:
            size += PCM_VOICE_BYTES
        else:
            size += voices.MEMORY[2 if len(voice.body) <= LONGEST_SHORT_BODY else 4]
        if voice.wave_number is not None:
            loaded.append(voice.wave_number)
    if device.chip != PACKING_CHIP:
        loaded = list(set(loaded))
    size += sum(even(len(waves.get(number, b""))) for number in loaded)
    return size, {data: number for number, data in waves.items() if data and number in loaded}


class Room:
    """One chip's voice memory, of which the streams and the raw messages have their share."""

    def __init__(self, streams: int, device: Device, build: Build) -> None:
        self.build, self.streams = build, streams
        self.limit = device.limits.get("voice_memory")
        self.shares_waves = device.chip != PACKING_CHIP  # An MA-3 loads one for each voice.
        self.raw, self.raw_waves = _raw_share(build.score, device)

    def _sizes(self, stored: list[Stored], plans: dict[Pcm, Plan]) -> list[int]:
        sizes, loaded = [], set[object](self.raw_waves)
        for each in stored:
            if not (pcm := each.voice.pcm):
                sizes.append(voices.MEMORY[len(each.voice.operators)])
                continue
            wave = _wave_identity(pcm, plans[pcm])
            is_there = self.shares_waves and wave in loaded
            sizes.append(PCM_VOICE_BYTES + (0 if is_there else plans[pcm].size(pcm)))
            loaded.add(wave)
        return sizes

    def _excess(self, stored: list[Stored], plans: dict[Pcm, Plan]) -> int:
        if self.limit is None:
            return 0
        used = self.streams * STREAM_BYTES + self.raw + sum(self._sizes(stored, plans))
        return max(used - self.limit, 0)

    def holds(self, stored: list[Stored], plans: dict[Pcm, Plan]) -> bool:
        return not self._excess(stored, plans)

    def admit(self, stored: list[Stored], plans: dict[Pcm, Plan]) -> list[Stored]:
        """The voices that are written: all, unless a converted file has too many."""
        if self.build.score.may_be_adapted:
            stored = self._fewer(stored, plans)
        excess = self._excess(stored, plans)
        if not excess:
            return stored
        fault = self._fault(stored, plans, excess)
        if any(each.voice.pcm for each in stored) or excess > self.raw:
            raise fault
        # Raw messages are the song's own affair, and what they take is only our reading of them.
        self.build.report.warning(fault.at, fault.message, fault.hint)
        return stored

    def _fewer(self, stored: list[Stored], plans: dict[Pcm, Plan]) -> list[Stored]:
        """Gives up the PCM voices that nothing plays, and then the largest."""

        def worth(each: Stored) -> tuple[bool, int]:
            assert each.voice.pcm
            return each.is_played, -plans[each.voice.pcm].size(each.voice.pcm)

        kept, names = list(stored), []
        for each in sorted((each for each in stored if each.voice.pcm), key=worth):
            if not self.holds(kept, plans):
                kept.remove(each)
                names.append(each.voice.name)
        if names:
            message = (
                f"{self.build.target} has {self.limit:,} bytes of voice memory, so its built-in"
                f" sounds stand in for {listed(names, 'and')}"
            )
            hint = "to keep them, import the file and lower their rates"
            self.build.report.warning(self.build.score.at, message, hint)
        return kept

    def _fault(self, stored: list[Stored], plans: dict[Pcm, Plan], excess: int) -> Fault:
        assert self.limit
        sized = list(zip(stored, self._sizes(stored, plans), strict=True))
        pcm_voices = sorted((pair for pair in sized if pair[0].voice.pcm), key=lambda p: -p[1])
        shares = [_pcm_share(each, size, plans) for each, size in pcm_voices[:MOST_NAMED]]
        others = [size for _, size in pcm_voices[MOST_NAMED:]]
        fm_voices = [size for each, size in sized if not each.voice.pcm]
        groups = {
            counted(len(others), "more PCM voice"): sum(others),
            counted(len(fm_voices), "FM voice"): sum(fm_voices),
            counted(self.streams, "sample stream"): self.streams * STREAM_BYTES,
            "the setup messages": self.raw,
        }
        shares += (f"{size:,} for {what}" for what, size in groups.items() if size)
        message = (
            f"the voices need {self.limit + excess:,} bytes, and do not fit in the {self.limit:,}"
            f" bytes of voice memory that {self.build.target} has: {', '.join(shares)}"
        )
        # The largest wave is to blame, or else the last voice.
        suspects = [each.voice.at for each, _ in [*pcm_voices, *reversed(sized)]]
        score = self.build.score
        at = next(filter(None, [*suspects, score.smaf.at]), score.at)
        return Fault(at, message, self._hint(stored))

    def _hint(self, stored: list[Stored]) -> str:
        waves = [pcm for each in stored if (pcm := each.voice.pcm) and pcm.recording]
        if not waves:
            return "use fewer voices; one takes 16 bytes with 2 operators and 30 with 4"
        ways = ["shorten a wave with to or loop auto"]
        if any(pcm.rate for pcm in waves):
            ways.append("lower its rate or leave that out")
        if any(pcm.coding != "adpcm" for pcm in waves):
            ways.append("use coding adpcm")
        hint = f"{', '.join(ways)}, or play it as a sample"
        if not self.shares_waves and len({pcm.recording for pcm in waves}) < len(waves):
            hint += "; an MA-3 loads a wave again for each voice, and an MA-5 only once"
        return hint


def _wave_identity(pcm: Pcm, plan: Plan) -> object:
    """Equal for the voices whose waves will have the same bytes."""
    if pcm.whole and pcm.recording and plan.rate == pcm.recording.rate:
        return _own_bytes(pcm.recording, pcm.coding) or (pcm.recording, pcm.coding)
    return pcm.recording, pcm.coding, pcm.blend, pcm.loop, pcm.end, plan.rate


def _own_bytes(recording: Recording, coding: str) -> bytes | None:
    """The wave, if the file holds it coded. Voices may read the same bytes in different codings."""
    if (recording.kind, coding, recording.channels) == ("adpcm", "adpcm", 1):
        return audio.wave_chunks(recording.data)[b"data"]
    if coding != "adpcm" and (unsigned := audio.eight_bit_samples(recording.data)):
        return unsigned.translate(FLIP_SIGN) if coding == "pcm8" else unsigned
    return None


def _pcm_share(stored: Stored, size: int, plans: dict[Pcm, Plan]) -> str:
    assert stored.voice.pcm
    plan, share = plans[stored.voice.pcm], f'{size:,} for "{stored.voice.name}"'
    if size == PCM_VOICE_BYTES:
        return share
    return f"{share} ({plan.samples / plan.rate:.2f} s at {plan.rate:,.0f} Hz)"
