"""The stages joined up, as the Python API offers them."""

import subprocess
import sys


def test_a_plain_song_loads_no_heavy_library_once_the_cache_is_warm():
    code = "import sys, smafc; smafc.compile_text('part p { instrument flute c }').data; print({'jinja2', 'lark', 'yaml', 'numpy', 'PIL'} & set(sys.modules))"
    assert [
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
        for _ in "12"
    ][1] == "set()\n"
