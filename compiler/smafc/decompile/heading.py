"""Credits, the options of each format, and the song's own sounds, as text."""

from __future__ import annotations

from collections.abc import Callable, Iterator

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
LONGEST_SETUP = 100  # bytes that are still written out in the text


def block(head: str, fields: list[str]) -> list[str]:
    one_line = f"{head} {{ {'  '.join(fields)} }}"
    return (
        [] if not fields else [one_line] if len(one_line) <= 100 else [f"{head} {{", *fields, "}"]
    )


def credit_lines(credits: Credits) -> Iterator[str]:
    for role, names in sorted(credits.items(), key=lambda item: item[0] != "title"):
        texts = []
        for name in names:
            texts.append(
                quote(name.ruby or name.text)
                + f" reading {quote(name.reading)}" * bool(name.reading)
            )
            codec = charsets.CODECS[charsets.choose([name.text])]
            if not charsets.holds(charsets.fit(name.text, codec), codec):
                texts.append(f"ascii {quote(charsets.transliterate(name.text))}")
        yield f"{role} {' '.join(texts)}"


def midi_lines(options: MidiOptions, span_text: Callable[[Span], str]) -> list[str]:
    fields = []
    for name, value in options.header.items():
        texts = value.split("/") if name in ("genre", "keywords") else [value]
        fields.append(
            f"{name} "
            + (
                " ".join(map(quote, texts))
                if name in ("genre", "keywords", "beat")
                else value.rstrip("/").replace("/", "-")
            )
        )
    fields += [f"song_number {quote(options.song_number.decode())}"] * bool(options.song_number)
    fields += [f"lyric_offset {span_text(Span(options.lyric_offset, 'time'))}"] * bool(
        options.lyric_offset
    )
    lines = [f"resolution {options.resolution}"] * (options.resolution != 480) + [
        f"reset {options.reset}"
    ] * bool(options.reset)
    return (
        lines
        + ([f"charset {options.charset.text}"] if options.charset else [])
        + block("xf", fields)
    )


def smaf_lines(options: SmafOptions, exact: bool, store: Store) -> list[str]:
    usual = SmafOptions()
    fields = [f"time_base {options.time_base}ms"] * (exact and bool(options.time_base))
    fields += [f"phase {number(options.phase)}ms"] * (exact and bool(options.phase))
    fields += (
        f"{name} {getattr(options, name)}"
        for name in ("master_volume", "fm_voices", "copy_count", "size_limit")
        if getattr(options, name) != getattr(usual, name)
    )
    fields += ["master_track off"] * (options.master_track is False)
    fields += [
        f"forbid {' '.join(name for name, bit in RIGHTS.items() if options.forbidden & bit)}"
    ] * bool(options.forbidden)
    for tag, value in options.tags.items():
        fields.append(
            f"{TAG_NAMES[tag]} {quote(value.text)}"
            if isinstance(value, Text)
            else f'tag {tag if tag.isalnum() else quote(tag)} hex "{value.hex(" ").upper()}"'
        )
    messages = [data for data, _ in options.setup]
    if sum(map(len, messages)) > LONGEST_SETUP:
        fields.append(f"setup file {store('setup.bin', b''.join(map(exclusive, messages)))}")
    else:
        fields += (f"setup {hex_text(data)}" for data in messages)
    return block("smaf", fields)


def voice_lines(voice: Voice) -> list[str]:
    plain = Voice("", ())
    fields = [f"like {instrument_name(voice.like)}"] if voice.like is not None else []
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
    return [*lines, "}"]


def sample_lines(sample: Sample, store: Store) -> list[str]:
    suffix = {"mp3": "mp3", "twinvq": "vqf"}.get(sample.recording.kind, "wav")
    fields = [f"number {sample.number}", f"rate {sample.rate}", f"coding {sample.coding}"] + [
        "stereo"
    ] * sample.stereo
    fields += [f"length {number(sample.ms)}ms"] * (sample.coding == "twinvq")
    return block(
        f"sample {sample.name} {store(f'wave{sample.number}.{suffix}', sample.recording.data)}",
        fields,
    )


class DrumNames:
    """The standard name of each drum, or one that the text must declare."""

    def __init__(self, score: Score) -> None:
        self.names: dict[tuple[int, Drum | None], str] = {}
        self.lines: list[str] = []
        notes = [note for part in score.parts if part.drums for note in part.notes]
        # A plain drum keeps the standard name, so it is given out first.
        for note in sorted(notes, key=lambda note: (note.sound is not None, note.key)):
            if not isinstance(note.sound, Sample) and (note.key, note.sound) not in self.names:
                self.declare(note.key, note.sound)

    def declare(self, key: int, drum: Drum | None) -> None:
        name = stem = table("drums").get(key, [f"key{key}_"])[0]
        count = 1
        while name in self.names.values():
            name = f"{stem.rstrip('_')}_{(count := count + 1)}_"
        self.names[key, drum] = name
        if drum:
            self.lines.append(
                f"drum {name} {key} {{ voice {drum.voice.name}"
                + f"  pitch {drum.pitch}" * (drum.pitch != key)
                + " }"
            )
        elif key not in table("drums"):
            self.lines.append(f"drum {name} {key}")

    def __call__(self, note: Note) -> str:
        return (
            note.sound.name if isinstance(note.sound, Sample) else self.names[note.key, note.sound]
        )
