"""The parser's tree to typed nodes. Only this module knows where in a rule each word stands."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from smafc.syntax import counts, nodes, tree
from smafc.syntax.tables import tables
from smafc.syntax.tree import Token

UNITS = ("BAR", "BARS", "BEAT", "BEATS")
FINGERS = ("NUMBER", "PICK")

# Each table is by the name of a rule in the grammar. These rules' words are their fields, in order.
PLAIN: dict[str, Callable[..., nodes.Statement]] = {
    "song_transpose": nodes.SongTranspose,
    "charset": nodes.Charset,
    "resolution": nodes.Resolution,
    "reset": nodes.Reset,
    "pickup": nodes.Pickup,
    "time": nodes.TimeSignature,
    "key": nodes.Key,
    "mark": nodes.Mark,
    "label": nodes.Label,
    "point": nodes.Point,
    "play": nodes.Play,
    "follow": nodes.Follow,
    "octave": nodes.Octave,
    "accidentals": nodes.Accidentals,
    "gate": nodes.Gate,
    "shift": nodes.Shift,
    "hand": nodes.Hand,
    "sing": nodes.Sing,
    "instrument": nodes.Instrument,
    "bank": nodes.Bank,
    "sustain": nodes.Sustain,
    "bend_range": nodes.BendRange,
    "parameter": nodes.Parameter,
    "key_pressure": nodes.KeyPressure,
    "sysex": nodes.Sysex,
    "declaration": nodes.PartOption,
}
# The same, for rules that end in brackets.
GROUPS: dict[str, Callable[..., nodes.Group]] = {
    "language": nodes.Language,
    "xf": nodes.Xf,
    "smaf": nodes.Smaf,
    "fields": nodes.Fields,
    "part": nodes.Part,
    "pattern": nodes.Pattern,
    "drum": nodes.Drum,
    "voice": nodes.Voice,
    "sample": nodes.Sample,
    "section": nodes.Section,
    "part_block": nodes.PartBlock,
    "arrange": nodes.Arrange,
    "arrange_repeat": nodes.Repeat,
    "arrange_transpose": nodes.Transpose,
    "chords": nodes.Chart,
    "chart_repeat": nodes.ChartRepeat,
    "lyrics": nodes.Lyrics,
    "screen": nodes.Screen,
    "karaoke": nodes.Karaoke,
    "picture": nodes.Picture,
    "glyph": nodes.Glyph,
    "style": nodes.Style,
    "chord": nodes.Chord,
    "block": nodes.Block,
    "tuplet": nodes.Tuplet,
    "repeat": nodes.Repeat,
    "transpose": nodes.Transpose,
    "upbeat": nodes.Upbeat,
    "voices": nodes.Voices,
    "grid": nodes.Grid,
    "articulation": nodes.Articulation,
    "slur": nodes.Slur,
    "grace": nodes.Grace,
    "sweep": nodes.Sweep,
}


def build(top_level: Sequence[tree.Node]) -> list[nodes.Statement]:
    """The statements of a whole song, whose includes are already in place."""
    return [_statement(rule) for rule in top_level if isinstance(rule, tree.Statement)]


def _statement(rule: tree.Statement) -> nodes.Statement:
    if rule.kind in PLAIN:
        return PLAIN[rule.kind](rule.head, *rule.args)
    if rule.kind in GROUPS:
        return GROUPS[rule.kind](rule.head, _body(rule), rule.close, *rule.args)
    return WITH_CLAUSES[rule.kind](rule)


def _body(rule: tree.Statement) -> list[nodes.Node]:
    body: list[nodes.Node] = []
    for child in rule.body:
        if isinstance(child, Token):
            body.append(child)
        elif isinstance(child, tree.Statement):
            body.append(_statement(child))
        elif isinstance(child.node, Token):
            body.append(nodes.Placed(child.node, child.exact))
        else:
            body.append(nodes.Placed(_statement(child.node), child.exact))
    if rule.kind in tables().music_rules and counts.may_be_in(rule):
        return counts.gather(body)
    return body


def _word_after(rule: tree.Statement, keyword: str) -> Token | None:
    return next(iter(rule.after(keyword)), None)


def _duration(rule: tree.Statement, keyword: str) -> nodes.Duration | None:
    match rule.after(keyword):
        case [number, unit, *_] if unit.type in UNITS:
            return nodes.Duration(number, unit)
        case [number, *_]:
            return nodes.Duration(number)
    return None


def _ramp(rule: tree.Statement) -> nodes.Ramp | None:
    target, over = _word_after(rule, "TO"), _duration(rule, "OVER")
    return nodes.Ramp(target, over) if target and over else None


def _place(rule: tree.Statement) -> nodes.Coordinates | None:
    match rule.after("AT"):
        case [x, y, *_]:
            return nodes.Coordinates(x, y)
    return None


def _credit(rule: tree.Statement) -> nodes.Credit:
    names: list[nodes.CreditName] = []
    words = iter(rule.args)
    for word in words:
        if word.type == "STRING":
            names.append(nodes.CreditName(word, []))
        else:
            names[-1].spellings.append(nodes.Spelling(word, next(words)))
    return nodes.Credit(rule.head, names)


def _tempo(rule: tree.Statement) -> nodes.Tempo:
    bpm, *_ = rule.args
    return nodes.Tempo(rule.head, bpm, _ramp(rule))


def _velocity(rule: tree.Statement) -> nodes.Velocity:
    level, *_ = rule.args
    return nodes.Velocity(rule.head, level, _ramp(rule))


def _show(rule: tree.Statement) -> nodes.Show:
    kind, subject, *rest = rule.args
    return nodes.Show(
        rule.head,
        _body(rule),
        rule.close,
        kind,
        subject,
        more_lines=[word for word in rest if word.type == "STRING"],
        place=_place(rule),
        delay=_duration(rule, "AFTER"),
        duration=_duration(rule, "FOR"),
    )


def _backdrop(rule: tree.Statement) -> nodes.Backdrop:
    color, *_ = rule.args
    return nodes.Backdrop(rule.head, color, _duration(rule, "AFTER"))


def _origin(rule: tree.Statement) -> nodes.Origin:
    frame, *_ = rule.args
    delay, plane = _duration(rule, "AFTER"), _word_after(rule, "PLANE")
    return nodes.Origin(rule.head, frame, _place(rule), delay, plane)


def _event(rule: tree.Statement) -> nodes.Event:
    number, *_ = rule.args
    return nodes.Event(rule.head, number, _duration(rule, "AFTER"))


def _ending(rule: tree.Statement) -> nodes.Ending:
    return nodes.Ending(rule.head, _body(rule), rule.close, numbers=rule.args)


def _playing(rule: tree.Statement) -> nodes.OnPlayings:
    return nodes.OnPlayings(rule.head, _body(rule), rule.close, numbers=rule.args)


def _swing(rule: tree.Statement) -> nodes.Swing:
    amount, *_ = rule.args
    return nodes.Swing(rule.head, amount, _word_after(rule, "ON"))


def _controller(rule: tree.Statement) -> nodes.Controller:
    value, *_ = rule.args
    return nodes.Controller(rule.head, value, _ramp(rule))


def _control(rule: tree.Statement) -> nodes.Control:
    number, value, *_ = rule.args
    return nodes.Control(rule.head, number, value, _ramp(rule))


def _phrase(rule: tree.Statement) -> nodes.Phrase:
    words = {word.type: word for word in rule.args}
    return nodes.Phrase(rule.head, words.get("NUMBER"), in_part="IN_PART" in words)


def _finger(rule: tree.Statement) -> nodes.Finger:
    *fingers, last = rule.args
    if last.type in FINGERS:
        return nodes.Finger(rule.head, rule.args, manner=None)
    return nodes.Finger(rule.head, fingers, manner=last)


def _fretboard(rule: tree.Statement) -> nodes.Fretboard:
    kind, *_ = rule.args
    return nodes.Fretboard(rule.head, kind, _word_after(rule, "TUNING"), _word_after(rule, "CAPO"))


def _voicing(rule: tree.Statement) -> nodes.Voicing:
    frets, *_ = rule.args
    return nodes.Voicing(rule.head, frets, _word_after(rule, "FINGERS"))


# Rules with optional clauses or lists of words.
WITH_CLAUSES: dict[str, Callable[[tree.Statement], nodes.Statement]] = {
    "credit": _credit,
    "tempo": _tempo,
    "velocity": _velocity,
    "show": _show,
    "backdrop": _backdrop,
    "origin": _origin,
    "event": _event,
    "ending": _ending,
    "arrange_ending": _ending,
    "playing": _playing,
    "chart_playing": _playing,
    "swing": _swing,
    "controller": _controller,
    "control": _control,
    "phrase": _phrase,
    "finger": _finger,
    "fretboard": _fretboard,
    "voicing": _voicing,
}
