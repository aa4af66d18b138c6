"""A voice at one key, in hertz, seconds and decibels. Files and the page both play these."""

from __future__ import annotations

from smafc.formats.smaf.write.pcm_rates import SLOWEST_PCM, on_step, ratio
from smafc.render.sound.pcm_waves import PcmWave
from smafc.render.sound.waves import wave_table
from smafc.score.sounds import FASTEST_PCM, MIDDLE_C, Operator, Voice
from smafc.source.tuples import NamedTuple

MULTIPLES = (0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10, 12, 12, 15, 15)
DETUNE_CENTS = (0, 1, 2, 3, 0, -1, -2, -3)
LFO_HZ = (1.8, 4, 5.9, 7)
VIBRATO_CENTS = (0, 3.4, 6.8, 13.6, 27.2)
TREMOLO_DB = (0, 1.3, 2.6, 5.2, 10.4)
KEY_SCALE_DB = (0, 3, 1.5, 6)  # for each octave above key 48
LEVEL_DB = 0.75
SLOWEST_ATTACK = 2.826  # seconds, at rate 1. Each rate is twice as fast as the one before.
SLOWEST_FALL = 96 / 39.28  # dB a second, likewise
MODULATION_TURNS = 4  # how far an operator at full level moves the phase of the next
WHEEL_HZ = 5.9  # of the vibrato that the modulation controller adds
NEVER = 1e9  # seconds
# The chip is quicker than these, and clicks.
QUICKEST_ATTACK = 0.002
QUICKEST_RELEASE = 5000
SILENT_DB = 66  # below the voice's loudest operator
LONGEST_RELEASE = 5  # seconds


class Algorithm(NamedTuple):
    """How operators are joined. They are numbered from 0."""

    modulators: tuple[tuple[int, ...], ...]  # of each operator
    heard: tuple[int, ...]
    fed_back: tuple[int, ...] = (0,)


ALGORITHMS = (
    Algorithm(((), (0,)), heard=(1,)),
    Algorithm(((), ()), heard=(0, 1)),
    Algorithm(((), (), (), ()), heard=(0, 1, 2, 3), fed_back=(0, 2)),
    Algorithm(((), (), (1,), (0, 2)), heard=(3,)),
    Algorithm(((), (0,), (1,), (2,)), heard=(3,)),
    Algorithm(((), (0,), (), (2,)), heard=(1, 3), fed_back=(0, 2)),
    Algorithm(((), (), (1,), (2,)), heard=(0, 3)),
    Algorithm(((), (), (1,), ()), heard=(0, 2, 3)),
)


class Envelope(NamedTuple):
    """It rises straight to its level, and then falls by so many dB a second."""

    level: float  # dB below full
    attack_seconds: float
    decay_seconds: float
    decay: float
    sustain: float
    release: float
    ignores_release: bool

    def seconds_to_fall(self, decibels: float, held: float) -> float:
        """When it is so far below its level for good, if the key is held for `held` seconds."""
        decayed = self.decay * self.decay_seconds
        if decibels <= decayed:
            falling = decibels / self.decay
        elif self.sustain:
            falling = self.decay_seconds + (decibels - decayed) / self.sustain
        else:
            falling = NEVER
        if self.ignores_release or self.attack_seconds + falling <= held:
            return self.attack_seconds + falling
        if not self.release:
            return NEVER
        past_attack = max(held - self.attack_seconds, 0)
        fallen = self.decay * min(past_attack, self.decay_seconds)
        fallen += self.sustain * max(past_attack - self.decay_seconds, 0)
        return held + (decibels - fallen) / self.release


class Oscillator(NamedTuple):
    """An operator at one key."""

    hz: float  # turns a second, or samples a second of a PCM voice's wave
    wave: int
    offset: float  # taken from a wave that is heard, so that it swings about zero
    feedback: float  # turns of phase, at full level
    vibrato: float  # cents each way
    tremolo: float  # dB from top to bottom
    modulators: tuple[int, ...]
    heard: bool
    envelope: Envelope


class Patch(NamedTuple):
    """A voice at one key."""

    oscillators: tuple[Oscillator, ...]
    lfo_hz: float
    pcm: PcmWave | None = None  # what a PCM voice's only oscillator plays

    def seconds(self, held: float) -> float:
        """How long a note's envelopes last. A wave that plays once may end sooner."""
        heard = [each.envelope for each in self.oscillators if each.heard]
        heard = [envelope for envelope in heard if envelope.attack_seconds < NEVER]
        if not heard:
            return 0
        floor = min(envelope.level for envelope in heard) + SILENT_DB
        ends = [
            each.seconds_to_fall(floor - each.level, held) for each in heard if each.level < floor
        ]
        if self.pcm and not self.pcm.loops:
            return max(ends)
        return min(max(ends), held + LONGEST_RELEASE)


def _envelope(operator: Operator, key: float) -> Envelope:
    faster = 2 ** ((key - 36) / 24) if operator.key_scale_rate else 1

    def slope(rate: int) -> float:
        return SLOWEST_FALL * 2.0 ** (rate - 1) * faster if rate else 0

    if operator.attack:
        attack_seconds = max(SLOWEST_ATTACK / 2 ** (operator.attack - 1) / faster, QUICKEST_ATTACK)
    else:
        attack_seconds = NEVER
    sustain_db = 93 if operator.sustain_level == 15 else 3 * operator.sustain_level
    if operator.decay:
        decay_seconds = sustain_db / slope(operator.decay)
    else:
        decay_seconds = NEVER if sustain_db else 0
    octaves_up = max(key - 48, 0) / 12
    return Envelope(
        level=LEVEL_DB * operator.level + KEY_SCALE_DB[operator.key_scale_level] * octaves_up,
        attack_seconds=attack_seconds,
        decay_seconds=decay_seconds,
        decay=slope(operator.decay),
        sustain=slope(operator.sustain_rate),
        release=min(slope(operator.release), QUICKEST_RELEASE),
        ignores_release=bool(operator.ignore_release),
    )


def fm_patch(voice: Voice, key: float) -> Patch:
    algorithm = ALGORITHMS[voice.algorithm]
    hz = 440 * 2 ** ((key - 69) / 12 + voice.octave)
    oscillators = []
    for number, operator in enumerate(voice.operators):
        heard = number in algorithm.heard
        fed_back = operator.feedback and number in algorithm.fed_back
        detune = 2 ** (DETUNE_CENTS[operator.detune] / 1200)
        oscillator = Oscillator(
            hz=hz * MULTIPLES[operator.multiple] * detune,
            wave=operator.wave,
            offset=round(float(wave_table(operator.wave).mean()), 4) if heard else 0,
            feedback=2**operator.feedback / 64 if fed_back else 0,
            vibrato=VIBRATO_CENTS[operator.vibrato],
            tremolo=TREMOLO_DB[operator.tremolo],
            modulators=algorithm.modulators[number],
            heard=heard,
            envelope=_envelope(operator, key),
        )
        oscillators.append(oscillator)
    return Patch(tuple(oscillators), LFO_HZ[voice.lfo])


def pcm_patch(voice: Voice, key: float, wave: PcmWave) -> Patch:
    assert voice.pcm and voice.pcm.play_rate is not None  # as in any voice that was read back
    (operator,) = voice.operators
    rate = on_step(on_step(voice.pcm.play_rate) * ratio(key - MIDDLE_C))
    oscillator = Oscillator(
        hz=min(max(rate, SLOWEST_PCM), FASTEST_PCM),
        wave=0,
        offset=0,
        feedback=0,
        vibrato=VIBRATO_CENTS[operator.vibrato],
        tremolo=TREMOLO_DB[operator.tremolo],
        modulators=(),
        heard=True,
        envelope=_envelope(operator, key),
    )
    return Patch((oscillator,), LFO_HZ[voice.lfo], wave)
