"""A lazy reference is an import that neither Python nor import-linter sees before it is called."""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from smafc.source.lazy import resolve
from support import ROOT

PACKAGE = ROOT / "compiler/smafc"
OUR_REFERENCE = re.compile(r"smafc(\.\w+)+:\w+")
LINT_IMPORTS = "from importlinter.cli import lint_imports_command; lint_imports_command()"


def references(code):
    """The literals given to `lazy` or `resolve`, and those that wait in a table to be given."""
    found = set()
    for node in ast.walk(ast.parse(code)):
        match node:
            case ast.Call(func=ast.Name(id="lazy" | "resolve"), args=[argument]):
                built = isinstance(argument, ast.JoinedStr | ast.BinOp)
                assert not built, f"{ast.unparse(node)} cannot be followed: write a literal"
                if isinstance(argument, ast.Constant):
                    found.add(argument.value)
            case ast.Constant(value=str(text)) if OUR_REFERENCE.fullmatch(text):
                found.add(text)
    return found


REFERENCES = [
    (path.relative_to(PACKAGE).as_posix(), reference)
    for path in sorted(PACKAGE.rglob("*.py"))
    for reference in sorted(references(path.read_text("utf-8")))
]


def lint_as_imports(pairs):
    """Run import-linter on a copy of the package, with each reference written as an import."""
    shutil.copytree(PACKAGE, "smafc", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", ".")
    for file, reference in pairs:
        module, _ = reference.split(":")
        with Path("smafc", file).open("a", encoding="utf-8") as source:
            source.write(f"import {module}\n")
    command = [sys.executable, "-c", LINT_IMPORTS, "--no-cache"]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def test_references_are_found():
    code = 'f = lazy("json:dumps"); T = {"a": "smafc.x:y", "b": "3:2"}; resolve(T["a"])'
    assert references(code) == {"json:dumps", "smafc.x:y"}
    assert REFERENCES


@pytest.mark.parametrize(("file", "reference"), REFERENCES)
def test_a_reference_names_something(file, reference):
    assert resolve(reference) is not None


def test_references_keep_the_import_contracts():
    done = lint_as_imports(REFERENCES)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_reference_to_a_higher_layer_is_noticed():
    done = lint_as_imports([("media/__init__.py", "smafc.cli:main")])
    assert done.returncode == 1 and "smafc.media -> smafc.cli" in done.stdout
