"""Compiles .song text to SMAF ringtones and XF karaoke files.

The names in `__all__` are the public API. The modules under this package are not.
"""

from smafc.pipeline import renderings as _renderings
from smafc.pipeline import targets as _targets
from smafc.pipeline.compile import CompileError, Result, Settings, compile_file, compile_text
from smafc.source.diagnostics import Diagnostic

__version__ = "0.1.0"
TARGETS: tuple[str, ...] = tuple(_targets.TARGETS)
RENDERED_TARGETS: tuple[str, ...] = tuple(_renderings.RENDERINGS)

__all__ = [
    "RENDERED_TARGETS",
    "TARGETS",
    "CompileError",
    "Diagnostic",
    "Result",
    "Settings",
    "__version__",
    "compile_file",
    "compile_text",
]
