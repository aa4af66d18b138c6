"""What is cached is made again when its file, or the code that makes it, changes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from support import ROOT

# Prints whether lark had to make the tables, and how many keywords they have.
SCRIPT = """
import sys
from smafc.syntax.tables import tables
print(len(tables().keywords), "lark" in sys.modules)
"""


def load_tables():
    environment = {**os.environ, "XDG_CACHE_HOME": str(Path("cache").resolve())}
    command = [sys.executable, "-B", "-E", "-c", SCRIPT]
    count, made = subprocess.check_output(command, env=environment, text=True).split()
    return int(count), made == "True"


def edit(name, old, new):
    path = Path("smafc", name)
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def test_the_key_of_the_parser_tables_covers_the_grammar_and_the_generator():
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "compiler/smafc", "smafc", ignore=ignore)
    shutil.copytree(ROOT / "grammar", "smafc/grammar", ignore=ignore)
    shutil.copytree(ROOT / "stdlib", "smafc/stdlib", ignore=ignore)
    count, made = load_tables()
    assert made
    assert load_tables() == (count, False)
    edit("grammar/song.lark", 'point: "start"i', 'point: "begin"i | "start"i')
    assert load_tables() == (count + 1, True)
    edit("syntax/table_generator.py", '"keywords": keywords', '"keywords": {}')
    assert load_tables() == (0, True)
