"""Declarations of voices, drums and samples."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise

from smafc.evaluate import fields, values
from smafc.evaluate.declarations import TopLevel, by_name
from smafc.evaluate.fields import Arguments, Reader, number
from smafc.evaluate.state import Environment
from smafc.evaluate.statements.channel import program_number
from smafc.evaluate.statements.sample import read_sample
from smafc.score.sounds import FILTER_BYTES, MIDDLE_C, SAMPLE_KEYS, Drum, Operator, Voice
from smafc.source.diagnostics import Fault, Report, counted
from smafc.source.lazy import lazy
from smafc.syntax import nodes
from smafc.syntax.tree import Token

KITS = 10
PCM_WORDS = ("wave", "rom", "root", "loop", "rate")

read_pcm_voice: Callable[..., tuple[Voice, Voice]] = lazy(
    "smafc.evaluate.statements.pcm_voice:read_pcm_voice"
)


def _multiple(args: Arguments) -> int:
    if args.take("0.5", "1/2"):
        return 0
    return values.integer(args.word(), "multiple", 0, 15, "or 0.5")


def _filter(args: Arguments) -> bytes:
    word = args.word()
    data = values.hex_bytes(word)
    if len(data) != FILTER_BYTES:
        raise Fault(word.at, f"a filter has {FILTER_BYTES} bytes, not {len(data)}")
    return data


OPERATOR_FIELDS: dict[str, Reader] = {
    "multiple": _multiple,
    "level": number(0, 63),
    **dict.fromkeys(["attack", "decay", "sustain_level", "sustain_rate", "release"], number(0, 15)),
    "wave": number(0, 31),
    **dict.fromkeys(["feedback", "detune"], number(0, 7)),
    **dict.fromkeys(["vibrato", "tremolo"], number(0, 4)),
    "key_scale_level": number(0, 3),
    **dict.fromkeys(["key_scale_rate", "pedal", "ignore_release"], fields.flag),
}
SHARED_FIELDS: dict[str, Reader] = {
    "lfo": number(0, 3),
    "like": lambda args: program_number(args.word()),
    "bank": number(0, 127),
    "filter": _filter,
}
VOICE_FIELDS: dict[str, Reader] = {
    "algorithm": number(0, 7),
    "feedback": number(0, 7),
    "octave": number(-2, 1),
    "pan": number(0, 31),
    **SHARED_FIELDS,
    "operator": Arguments.block,
}


def declare(env: Environment, top: TopLevel) -> None:
    report, symbols = env.report, env.symbols
    of_drums: dict[str, Voice] = {}  # A PCM voice has other defaults as a drum.
    # Each name is entered before it is read, so that an error is not reported again at every use.
    for name, voice in by_name(top.all(nodes.Voice), report).items():
        symbols.voices[name.lower()] = Voice(name, ())
        with report.catching():
            if _is_pcm(voice):
                symbols.voices[name.lower()], of_drums[name.lower()] = read_pcm_voice(
                    voice, SHARED_FIELDS, env
                )
            else:
                symbols.voices[name.lower()] = _voice(voice, report)
    sounds: list[nodes.Drum | nodes.Sample] = [*top.all(nodes.Drum), *top.all(nodes.Sample)]
    for index, sound in enumerate(by_name(sounds, report).values()):
        with report.catching():
            name = _sound_name(sound.name, sound.keyword)
            symbols.drum_keys[name] = SAMPLE_KEYS + index
            if isinstance(sound, nodes.Sample):
                symbols.sounds[name] = read_sample(sound, report)
            else:
                _drum(name, sound, symbols.voices | of_drums, env)


def _sound_name(word: Token, what: str) -> str:
    """A name that will stand among notes, with a length after it."""
    name = values.name(word, what).lower()
    if re.fullmatch(r"[a-g]b?b?|r|.*[0-9]", name):
        hint = "it must not look like a note or end in a digit, because a length may follow it"
        raise Fault(word.at, f'"{word.text}" cannot be the name of a {what}', hint)
    return name


def _is_pcm(node: nodes.Voice) -> bool:
    """It has no operator, and names a wave or something that only a wave has."""
    words = [word for word in node.body if isinstance(word, Token)]
    if len(words) < len(node.body):
        for word, value in pairwise(words):
            field = word.text.lower()
            if field == "rom" or (field == "wave" and value.type == "STRING"):
                message = f"a voice has either operators or a {field}"
                raise Fault(word.at, message, "a PCM voice's envelope needs no operator block")
        return False
    return any(word.type == "STRING" or word.text.lower() in PCM_WORDS for word in words)


def _voice(node: nodes.Voice, report: Report) -> Voice:
    given = fields.read_fields(node, "voice", VOICE_FIELDS, report, many=["operator"])
    blocks = given.pop("operator")
    operators = [_operator(block, report) for block in blocks]
    algorithm = given.setdefault("algorithm", 4 if len(operators) == 4 else 0)
    needed = 2 if algorithm < 2 else 4
    if len(operators) != needed:
        message = (
            f"algorithm {algorithm} takes {needed} operators, but this voice has"
            f" {counted(len(operators), 'operator')}"
        )
        hint = "algorithms 0 and 1 take two, and 2 to 7 take four"
        if not operators:
            hint += '; a PCM voice has wave "FILE" or rom NAME instead'
        raise Fault(node.name.at, message, hint)
    if "feedback" in given:
        if operators[0].feedback not in (0, given["feedback"]):
            message = "the voice's feedback replaces that of its first operator"
            report.warning(blocks[0].at, message, "remove one")
        operators[0] = operators[0]._replace(feedback=given.pop("feedback"))
    return Voice(node.name.text, tuple(operators), at=node.name.at, **given)


def _operator(block: nodes.Fields, report: Report) -> Operator:
    given = fields.read_fields(block, "operator", OPERATOR_FIELDS, report)
    if given.get("decay"):
        given.setdefault("sustain_level", 15)  # or there would be nothing to decay to
    return Operator(**given)


def _drum(name: str, node: nodes.Drum, voices: dict[str, Voice], env: Environment) -> None:
    key = env.symbols.drum_keys[name] = values.integer(node.key, "a drum's key", 0, 127)
    readers: dict[str, Reader] = {
        "voice": lambda args: values.lookup(args.word(), "voice", voices),
        "pitch": number(0, 127),
        "kit": number(1, KITS),
    }
    given = fields.read_fields(node, "drum", readers, env.report)
    if "voice" not in given:
        if given and not env.report.failed:
            message = f"only a drum with a voice has a {next(iter(given))}"
            raise Fault(node.at, message, "add voice NAME to its block")
        return
    voice = given["voice"]
    drum = Drum(voice, given.get("pitch", key))
    if voice.pcm and "pitch" in given:
        root = MIDDLE_C if voice.pcm.root is None else voice.pcm.root
        drum = Drum(voice, key, given["pitch"] - root)
    env.symbols.sounds[name] = drum
    if "kit" in given and env.score.kept_drums.setdefault((given["kit"] - 1, key), drum) != drum:
        message = f"kit {given['kit']} already has a drum on key {key}"
        raise Fault(node.at, message, "give this one a key of its own")
