"""Feeds any input to the compiler. The only outcomes allowed are success and a diagnostic.

For a long coverage-guided run: pip install atheris, then python tests/fuzzing.py FOLDER [libFuzzer's options]
"""

import sys
import tempfile
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parent.parent
RICH = r"""title "T" reading "て" composer "A" xf { country JP lyric_offset 8 } smaf { forbid edit tag A0 hex "00" } pickup 8 time 6/8 key Eb major
voice v { like 3 operator { level 9 decay 3 } operator { } } drum zap 30 { voice v } style big { size 16 } screen 120x120 { backdrop red }
pattern x { tuplet 3:2 { c8 d e~ } e8 } part p { instrument v guide right fretboard guitar } part d { drums led } part b { follow waltz }
section s { mark A swing 2:1 chords { C | Am7/G . | } show block "a" "b" at 1, 50% for 1 bar { style big blink 1s wipe 1 beat move to 1, 2 in 1s banner up reveal left 1s }
p { start r8 | play x voices { { finger 1 2 [c e]4.(+5t 9ms v9) } { g } } | volume 1 to 9 over 1 bend +1st sysex "43 79 06" voicing "x32010" repeat 2 { c8 ending 2 { d } } }
d { grid 8 { kick "x.oX" zap "..x." } } lyrics p { male "月[つ-き] a-b" page "c _ \| d" } } arrange { s }"""
GAME = """voice v { operator { detune 1 } operator { } }
part p { slur { c8 d } event 3 instrument v sweep { 440Hz to 5:300 over 60ms release 99Hz } e r bend_range 3 bend +1st [c g''] }"""


@cache
def seeds():
    import smafc

    sources = [RICH, *(path.read_text("utf-8") for path in sorted(ROOT.glob("examples/*.song")))]
    built = [
        smafc.compile_text(text, target, folder=ROOT / "examples").data
        for text in sources
        for target in smafc.TARGETS
        if target != "phrase"
    ]
    built.append(smafc.compile_text(GAME, "phrase").data)
    sources.append(GAME)
    return [text.encode() for text in sources], [data for data in built if len(data) < 3000] + [
        b"a:d=4,o=5,b=99:8c#.,p,2h6"
    ]


def attempt(data):
    import smafc
    from smafc.pipeline.compile import load_file
    from smafc.pipeline.importing import import_file
    from smafc.pipeline.inspecting import summary
    from smafc.pipeline.readers import reader_for
    from smafc.source.diagnostics import Report
    from smafc.source.files import decode_source, write_files
    from smafc.syntax.formatter import format_source

    with tempfile.TemporaryDirectory() as folder:
        path, source = Path(folder, "input"), Path(folder, "out.song")
        path.write_bytes(data)
        loaded = load_file(path, {"root": folder})
        for target in smafc.TARGETS:
            result, _ = loaded.build(target)
            assert result.ok != any(
                str(found) and found.severity == "error" for found in result.diagnostics
            )
        with Report().catching():
            if not reader_for(path, data):
                format_source(decode_source(data, "a.song", path.parent, loaded.context), Report())
                return
            summary(path, Report())
            write_files(import_file(path, source, len(data) % 2 * 16, report := Report()))
            # What import writes must be a song that reads.
            said = [found for found in report.diagnostics if found.file == source.name]
            said += [] if report.failed else load_file(source, {}).diagnostics
            assert [
                found
                for found in said
                if found.severity == "error" and "no music" not in found.message
            ] == []


if __name__ == "__main__":
    import atheris

    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    with atheris.instrument_imports(include=["smafc"]):
        for number, seed in enumerate([*seeds()[0], *seeds()[1]]):
            (folder / f"seed{number}").write_bytes(seed)
            attempt(seed)
    atheris.Setup(sys.argv, attempt)
    atheris.Fuzz()
