"""Declarations of FM voices, drums and samples."""

from __future__ import annotations

import re

from smafc.evaluate import fields, values
from smafc.evaluate.declarations import TopLevel, by_name
from smafc.evaluate.fields import Arguments, Reader, number
from smafc.evaluate.state import Environment
from smafc.evaluate.statements.channel import program_number
from smafc.evaluate.statements.sample import read_sample
from smafc.score.sounds import SAMPLE_KEYS, Drum, Operator, Voice
from smafc.source.diagnostics import Fault, Report, counted
from smafc.syntax import nodes
from smafc.syntax.tree import Token


def _multiple(args: Arguments) -> int:
    if args.take("0.5", "1/2"):
        return 0
    return values.integer(args.word(), "multiple", 0, 15, "or 0.5")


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
VOICE_FIELDS: dict[str, Reader] = {
    "algorithm": number(0, 7),
    "feedback": number(0, 7),
    "octave": number(-2, 1),
    "lfo": number(0, 3),
    "pan": number(0, 31),
    "like": lambda args: program_number(args.word()),
    "bank": number(0, 127),
    "operator": Arguments.block,
}


def declare(env: Environment, top: TopLevel) -> None:
    report, symbols = env.report, env.symbols
    # Each name is entered before it is read, so that an error is not reported again at every use.
    for name, voice in by_name(top.all(nodes.Voice), report).items():
        symbols.voices[name.lower()] = Voice(name, ())
        with report.catching():
            symbols.voices[name.lower()] = _voice(voice, report)
    sounds: list[nodes.Drum | nodes.Sample] = [*top.all(nodes.Drum), *top.all(nodes.Sample)]
    for index, sound in enumerate(by_name(sounds, report).values()):
        with report.catching():
            name = _sound_name(sound.name, sound.keyword)
            symbols.drum_keys[name] = SAMPLE_KEYS + index
            if isinstance(sound, nodes.Sample):
                symbols.sounds[name] = read_sample(sound, report)
            else:
                _drum(name, sound, env)


def _sound_name(word: Token, what: str) -> str:
    """A name that will stand among notes, with a length after it."""
    name = values.name(word, what).lower()
    if re.fullmatch(r"[a-g]b?b?|r|.*[0-9]", name):
        hint = "it must not look like a note or end in a digit, because a length may follow it"
        raise Fault(word.at, f'"{word.text}" cannot be the name of a {what}', hint)
    return name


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
        raise Fault(node.name.at, message, "algorithms 0 and 1 take two, and 2 to 7 take four")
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


def _drum(name: str, node: nodes.Drum, env: Environment) -> None:
    key = env.symbols.drum_keys[name] = values.integer(node.key, "a drum's key", 0, 127)
    readers: dict[str, Reader] = {
        "voice": lambda args: values.lookup(args.word(), "voice", env.symbols.voices),
        "pitch": number(0, 127),
    }
    given = fields.read_fields(node, "drum", readers, env.report)
    if "voice" in given:
        env.symbols.sounds[name] = Drum(given["voice"], given.get("pitch", key))
    elif given and not env.report.failed:
        raise Fault(
            node.at, "only a drum with an FM voice has a pitch", "add voice NAME to its block"
        )
