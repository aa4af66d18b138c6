"""Builds the text of small MusicXML scores. A quarter note has 12 divisions."""

from pathlib import Path

import smafc

DURATIONS = {"whole": 48, "half": 24, "quarter": 12, "eighth": 6, "16th": 3}
ALTERS = {"": 0, "#": 1, "b": -1}
REPEAT_START = '<barline location="left"><repeat direction="forward"/></barline>'
REPEAT_END = '<barline location="right"><repeat direction="backward"/></barline>'


def note(name, shape="quarter", *, dots=0, before="", after="", tie="", triplet=False, voice=1):
    """`name` is such as "F#4", or "r" for a rest."""
    duration = DURATIONS[shape] * (2 - 0.5**dots) * (2 / 3 if triplet else 1)
    sound = "<rest/>"
    if name != "r":
        sound = f"<pitch><step>{name[0]}</step><alter>{ALTERS[name[1:-1]]}</alter><octave>{name[-1]}</octave></pitch>"
    ratio = "<time-modification><actual-notes>3</actual-notes><normal-notes>2</normal-notes></time-modification>"
    return (
        f"<note>{before}{sound}<duration>{round(duration)}</duration>"
        + (f'<tie type="{tie}"/>' if tie else "")
        + f"<voice>{voice}</voice><type>{shape}</type>{'<dot/>' * dots}{ratio if triplet else ''}"
        + (f'<notations><tied type="{tie}"/></notations>' if tie else "")
        + f"{after}</note>"
    )


def notes(names, shape="quarter", **options):
    return "".join(note(name, shape, **options) for name in names.split())


def triplet(names, shape):
    """Three notes under a bracket."""
    brackets = [
        '<notations><tuplet type="start"/></notations>',
        "",
        '<notations><tuplet type="stop"/></notations>',
    ]
    return "".join(
        note(name, shape, triplet=True, after=bracket)
        for name, bracket in zip(names.split(), brackets, strict=True)
    )


def attributes(beats=4, unit=4, sharps=0, more=""):
    return (
        f"<attributes><divisions>12</divisions><key><fifths>{sharps}</fifths></key>"
        f"<time><beats>{beats}</beats><beat-type>{unit}</beat-type></time>"
        f"<clef><sign>G</sign><line>2</line></clef>{more}</attributes>"
    )


def direction(inside, sound=""):
    return f"<direction><direction-type>{inside}</direction-type>{sound}</direction>"


def backup(duration):
    return f"<backup><duration>{duration}</duration></backup>"


def ending(number, music, repeats=False):
    repeat = '<repeat direction="backward"/>' if repeats else ""
    return (
        f'<barline location="left"><ending number="{number}" type="start"/></barline>{music}'
        f'<barline location="right"><ending number="{number}" type="stop"/>{repeat}</barline>'
    )


def score(*parts, head="", entry=""):
    """Each part is a list of bars. One that states no attributes is in 4/4."""
    entries, bodies = "", ""
    for number, bars in enumerate(parts, 1):
        if "<divisions>" not in bars[0]:
            bars = [attributes() + bars[0], *bars[1:]]
        entries += (
            f'<score-part id="P{number}"><part-name>Line {number}</part-name>{entry}</score-part>'
        )
        measures = (
            f'<measure number="{count}">{bar}</measure>\n' for count, bar in enumerate(bars, 1)
        )
        bodies += f'<part id="P{number}">\n{"".join(measures)}</part>'
    return f'<score-partwise version="4.0">{head}<part-list>{entries}</part-list>\n{bodies}</score-partwise>'


def compiled(content, target="xf", name="score.musicxml", **settings):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return smafc.compile_file(name, target, **settings)
