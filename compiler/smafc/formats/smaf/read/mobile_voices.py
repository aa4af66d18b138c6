"""The setup messages of a Mobile Standard track to voices and drums."""

from __future__ import annotations

from smafc.formats.reading import ReaderState
from smafc.formats.smaf import voices
from smafc.formats.smaf.mobile_events import BANKS, KITS
from smafc.formats.smaf.pcm_voices import SAMPLES_A_BYTE, read_pcm
from smafc.formats.smaf.read.waves import recording_of
from smafc.formats.smaf.setup_messages import Slot, VoiceMessage, voice_message, wave_message
from smafc.lower.phone_controls import DRUM_KEYS
from smafc.names import instrument_name
from smafc.score.parts import PHONE_BANK, PHONE_DRUM_BANK
from smafc.score.sounds import LOWEST_RATE, Drum, Pcm, Recording, Voice

PLAIN_RATE = 8000  # for the file of a wave whose voice has no rate that a file could have


class OwnVoices:
    """What the messages define. Whatever a voice cannot say stays in the score's `setup`."""

    def __init__(self, messages: list[bytes], defines_later: bool, state: ReaderState) -> None:
        """`defines_later` says that the sequence defines voices too, which may need any wave."""
        self.state = state
        self.instruments: dict[tuple[int, int], Voice] = {}  # by fine bank and program
        self.drums: dict[tuple[int, int], Drum] = {}  # by kit and key
        self.taken: dict[Slot, Voice | None] = {}  # None is a voice that stays a message.
        self.waves: dict[int, bytes] = {}
        self.recordings: dict[tuple[bytes, str], Recording] = {}  # by data and coding
        for wave in filter(None, map(wave_message, messages)):
            self.waves.setdefault(wave.number, wave.data)
        left = [data for data in messages if not self._take(data)]
        needed = _wave_numbers(left)
        used = _wave_numbers(messages)
        for data in left:
            wave_left = wave_message(data)
            if not wave_left or wave_left.number in needed or defines_later:
                state.score.smaf.setup.append((data, state.at))
            elif wave_left.number not in used:
                state.left_out("PCM waves that no voice uses")
            elif wave_left.data != self.waves[wave_left.number]:
                state.left_out("the second definition of a PCM wave")

    def _take(self, data: bytes) -> bool:
        """Whether the message is dealt with."""
        if not (message := voice_message(data)):
            return False
        if message.slot in self.taken:
            first = self.taken[message.slot]
            if not first or bool(first.pcm) != message.is_pcm or (first.pcm and first.pcm.flaw):
                return False  # It may be the one that a phone takes.
            self.state.left_out("the second definition of a voice, which a phone ignores")
            return True
        self.taken[message.slot] = self._instrument(message) or self._drum(message)
        return self.taken[message.slot] is not None

    def _instrument(self, message: VoiceMessage) -> Voice | None:
        coarse, fine, program, key = message.slot
        if coarse != PHONE_BANK or fine >= BANKS or program > 127 or (key and message.is_pcm):
            return None
        voice = self._voice(f"{instrument_name(program)}_{fine}", message)
        if not voice:
            return None
        voice = voice._replace(like=program, bank=fine)
        if voice.pcm:
            self.state.score.kept_voices.append(voice)
        return self.instruments.setdefault((fine, program), voice)

    def _drum(self, message: VoiceMessage) -> Voice | None:
        coarse, fine, kit, key = message.slot
        keys = range(128) if message.is_pcm else DRUM_KEYS
        if coarse != PHONE_DRUM_BANK or fine or kit >= KITS or key not in keys:
            return None
        voice = self._voice(f"kit{kit + 1}_key{key}", message)
        if voice and voice.pcm:
            self.drums[kit, key] = self.state.score.kept_drums[kit, key] = Drum(voice, key)
        elif voice:
            self.drums[kit, key] = Drum(voice, message.body[0] & 0x7F)
        return voice

    def _voice(self, stem: str, message: VoiceMessage) -> Voice | None:
        if message.is_pcm:
            voice = self._pcm_voice(f"pcm_{stem}", message)
        else:
            voice = voices.read_mobile(f"fm_{stem}", message.body)
        return voice._replace(filter=message.filter, at=self.state.score.at) if voice else None

    def _pcm_voice(self, name: str, message: VoiceMessage) -> Voice | None:
        voice = read_pcm(name, message.body)
        if not voice or not voice.pcm or message.wave_number not in self.waves:
            return voice
        data = self.waves[message.wave_number]
        if not data or voice.pcm.end > len(data) * SAMPLES_A_BYTE[voice.pcm.coding]:
            return None
        return voice._replace(pcm=self._with_recording(voice.pcm, data))

    def _with_recording(self, pcm: Pcm, data: bytes) -> Pcm:
        """Voices that share a wave share its recording, which has the rate of the first."""
        if (data, pcm.coding) not in self.recordings:
            rate = pcm.play_rate if pcm.play_rate and pcm.play_rate >= LOWEST_RATE else PLAIN_RATE
            self.recordings[data, pcm.coding] = recording_of(pcm.coding, rate, 1, data)
        recording = self.recordings[data, pcm.coding]
        return pcm._replace(recording=recording, rate=recording.rate, whole=True)


def _wave_numbers(messages: list[bytes]) -> set[int | None]:
    return {voice.wave_number for voice in map(voice_message, messages) if voice}
