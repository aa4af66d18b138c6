"""A pitched part on channel 10, in a song that uses all sixteen."""

import mido
import pytest

import smafc


def song(last: str) -> str:
    parts = (f"part p{n} {{ channel {n}  instrument {8 * n}  r4*{n} c }}" for n in range(1, 16))
    return "\n".join([*parts, f"part last {{ channel 16  {last} }}"])


@pytest.mark.parametrize("last", ["instrument 127  c4", "drums  kick4"])
def test_a_ringtone_converts_with_all_its_notes(last, tmp_path):
    (tmp_path / "a.song").write_text(song(last))
    smafc.compile_file(tmp_path / "a.song", "ma3").write(tmp_path / "a.mmf")
    result = smafc.compile_file(tmp_path / "a.mmf", "xf")
    assert result.ok, result.diagnostics
    result.write(tmp_path / "a.mid")
    played = mido.MidiFile(tmp_path / "a.mid")
    channels = [m.channel for m in played if m.type == "note_on" and m.velocity]
    assert len(channels) == 16
    assert channels.count(9) == last.count("drums")
    assert len(set(channels)) == 15 + last.count("drums")


def test_a_source_is_told_what_to_do(tmp_path):
    (tmp_path / "a.song").write_text(song("instrument 127  c4"))
    result = smafc.compile_file(tmp_path / "a.song", "xf")
    assert not result.ok
    assert "give it the channel of a part" in str(result.diagnostics)
