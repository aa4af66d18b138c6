"""Credits, the options of each format, and the song's own sounds, as text."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from smafc.decompile.layout import block
from smafc.decompile.pcm_voices import plain_hex
from smafc.decompile.precision import number
from smafc.decompile.statements import hex_text
from smafc.evaluate.statements.smaf_options import RIGHTS
from smafc.evaluate.statements.sounds import OPERATOR_FIELDS
from smafc.evaluate.values import Span
from smafc.media import charsets
from smafc.media.binary import exclusive
from smafc.names import instrument_name
from smafc.score.info import SMAF_TAGS, Credits, MidiOptions, SmafOptions, Text
from smafc.score.parts import Note
from smafc.score.song import Score
from smafc.score.sounds import Drum, Operator, Sample, Voice
from smafc.source.library import table
from smafc.source.quoting import quote

Store = Callable[[str, bytes], str]  # Keeps a file beside the source, and gives its quoted name.
TAG_NAMES = {tag: name for name, tag in SMAF_TAGS.items()}
PLAIN_FIELDS = ("format", "encoding", "master_volume", "fm_voices", "copy_count", "size_limit")
LONGEST_SETUP = 100  # bytes that are still written out in the text


def credit_lines(credits: Credits) -> Iterator[str]:
    for role in sorted(credits, key=lambda role: role != "title"):
        texts = []
        for name in credits[role]:
            texts.append(quote(name.ruby or name.text))
            if name.reading:
                texts.append(f"reading {quote(name.reading)}")
            codec = charsets.CODECS[charsets.choose([name.text])]
            if name.ascii:
                texts.append(f"ascii {quote(name.ascii)}")
            elif not charsets.holds(charsets.fit(name.text, codec), codec):
                texts.append(f"ascii {quote(charsets.transliterate(name.text))}")
        yield f"{role} {' '.join(texts)}"


def _header_value(name: str, value: str) -> str:
    if name in ("genre", "keywords"):
        return " ".join(map(quote, value.split("/")))
    if name == "beat":
        return quote(value)
    return value.rstrip("/").replace("/", "-")  # Only a date has slashes.


def midi_lines(options: MidiOptions, span_text: Callable[[Span], str]) -> list[str]:
    lines = []
    if options.resolution != MidiOptions.resolution:
        lines.append(f"resolution {options.resolution}")
    if options.reset:
        lines.append(f"reset {options.reset}")
    if options.charset:
        lines.append(f"charset {options.charset.text}")
    fields = [f"{name} {_header_value(name, value)}" for name, value in options.header.items()]
    if options.song_number:
        fields.append(f"song_number {quote(options.song_number.decode())}")
    fields += (
        f"{name} {getattr(options, name)}"
        for name in ("dialect", "placement")
        if getattr(options, name) != getattr(MidiOptions, name)
    )
    if options.lyric_offset:
        fields.append(f"lyric_offset {span_text(Span(options.lyric_offset, 'time'))}")
    if not options.reset_pause:
        fields.append("reset_pause off")
    return lines + block("xf", fields)


def _tag_text(tag: str, value: Text | bytes) -> str:
    name = tag if tag.isalnum() else quote(tag)
    if isinstance(value, Text):
        return f"{TAG_NAMES.get(tag, f'tag {name}')} {quote(value.text)}"
    return f"tag {name} hex {plain_hex(value)}"


def smaf_lines(options: SmafOptions, exact: bool, store: Store) -> list[str]:
    usual = SmafOptions()
    fields = []
    if exact and options.time_base:
        fields.append(f"time_base {options.time_base}ms")
    if exact and options.gate_base:
        fields.append(f"gate_base {options.gate_base}ms")
    if exact and options.phase:
        fields.append(f"phase {number(options.phase)}ms")
    fields += (
        f"{name} {getattr(options, name)}"
        for name in PLAIN_FIELDS
        if getattr(options, name) != getattr(usual, name)
    )
    if options.contents_class:
        fields.append(f"contents_class 0x{options.contents_class:02X}")
    if isinstance(options.contents_type, int):
        fields.append(f"contents_type 0x{options.contents_type:02X}")
    elif options.contents_type:
        fields.append(f"contents_type {options.contents_type}")
    switches = {"master_track": options.master_track, "subsequences": options.subsequences}
    fields += (f"{name} {'on' if on else 'off'}" for name, on in switches.items() if on is not None)
    if options.forbidden:
        rights = [name for name, bit in RIGHTS.items() if options.forbidden & bit]
        fields.append(f"forbid {' '.join(rights)}")
    fields += (_tag_text(tag, value) for tag, value in options.tags.items())
    messages = [data for data, _ in options.setup]
    if sum(map(len, messages)) > LONGEST_SETUP:
        fields.append(f"setup file {store('setup.bin', b''.join(map(exclusive, messages)))}")
    else:
        fields += (f"setup {hex_text(data)}" for data in messages)
    return block("smaf", fields)


def voice_lines(voice: Voice) -> list[str]:
    """Of an FM voice. PCM voices are written by `pcm_voice_lines`."""
    if voice.pcm:
        return []
    plain = Voice("", ())
    fields = []
    if voice.like is not None:
        fields.append(f"like {instrument_name(voice.like)}")
    fields += (
        f"{name} {getattr(voice, name)}"
        for name in ("bank", "algorithm", "octave", "lfo", "pan")
        if name == "algorithm" or getattr(voice, name) != getattr(plain, name)
    )
    lines = [f"voice {voice.name} {{", "  ".join(fields)]
    for operator in voice.operators:
        usual = Operator(sustain_level=15 if operator.decay else 0)._asdict()
        own = [
            name if isinstance(usual[name], bool) else f"{name} {getattr(operator, name)}"
            for name in OPERATOR_FIELDS
            if getattr(operator, name) != usual[name]
        ]
        lines.append(f"operator {{ {'  '.join(own)} }}")
    if voice.filter:
        lines.append(f"filter {plain_hex(voice.filter)}")
    return [*lines, "}"]


def sample_lines(sample: Sample, store: Store) -> list[str]:
    suffix = {"mp3": "mp3", "twinvq": "vqf"}.get(sample.recording.kind, "wav")
    name, fields = f"wave{sample.number}.{suffix}", []
    if sample.track is not None:  # Each track counts its waves anew.
        name = f"track{sample.track}.{name}"
        fields.append(f"track {sample.track}")
    file = store(name, sample.recording.data)
    fields += [f"number {sample.number}", f"rate {sample.rate}"]
    if sample.coding:
        fields.append(f"coding {sample.coding}")
    if sample.stereo:
        fields.append("stereo")
    if sample.coding == "twinvq":
        fields.append(f"length {number(sample.ms)}ms")
    fields += (f"setup {hex_text(data)}" for data in sample.setup)
    return block(f"sample {sample.name} {file}", fields)


class DrumNames:
    """The standard name of each drum, or one that the text must declare."""

    def __init__(self, score: Score) -> None:
        self.names: dict[tuple[int, Drum | None], str] = {}
        notes = [note for part in score.parts if part.drums for note in part.notes]
        # A plain drum keeps the standard name, so it is given out first.
        for note in sorted(notes, key=lambda note: (note.sound is not None, note.key)):
            if not isinstance(note.sound, Sample) and (note.key, note.sound) not in self.names:
                self.declare(note.key, note.sound)
        self.unplayed: dict[Drum, int] = {}  # the kit of each
        for (kit, key), drum in score.kept_drums.items():
            if (key, drum) not in self.names:
                self.declare(key, drum)
                self.unplayed[drum] = kit

    def declare(self, key: int, drum: Drum | None) -> None:
        name, *_ = table("drums").get(key, [f"key{key}_"])
        stem, count = name.rstrip("_"), 1
        while name in self.names.values():
            count += 1
            name = f"{stem}_{count}_"
        self.names[key, drum] = name

    @property
    def lines(self) -> list[str]:
        """The declarations."""
        lines = []
        for (key, drum), name in self.names.items():
            if drum:
                lines.append(f"drum {name} {key} {{ {self._fields(key, drum)} }}")
            elif name not in table("drums").get(key, []):
                lines.append(f"drum {name} {key}")
        return lines

    def _fields(self, key: int, drum: Drum) -> str:
        fields = [f"voice {drum.voice.name}"]
        if drum.pitch != key:
            fields.append(f"pitch {drum.pitch}")
        if drum in self.unplayed:
            fields.append(f"kit {self.unplayed[drum] + 1}")
        return "  ".join(fields)

    def __call__(self, note: Note) -> str:
        if isinstance(note.sound, Sample):
            return note.sound.name
        return self.names[note.key, note.sound]
