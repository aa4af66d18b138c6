"""The command line: the only place that prints."""

from __future__ import annotations

import argparse
import gc
import os
import sys
from collections.abc import Sequence

import smafc
from smafc.cli import build, check, import_, inspect
from smafc.cli.common import UsageError

COMMANDS = {"build": build, "check": check, "inspect": inspect, "import": import_}


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status 0 is success, 1 is a fault in the input, and 2 is wrong usage."""
    parser = argparse.ArgumentParser(
        prog="smafc",
        allow_abbrev=False,
        description="Compile .song text to SMAF ringtones and karaoke MIDI files.",
    )
    parser.add_argument("--version", action="version", version=f"smafc {smafc.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in COMMANDS.items():
        summary = (module.__doc__ or "").strip()
        module.configure(
            commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        )
    options = parser.parse_args(arguments)
    try:
        status: int = COMMANDS[options.command].run(options)
        sys.stdout.flush()
    except UsageError as error:
        commands.choices[options.command].error(str(error))
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # Python flushes once more on its way out, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status


def run() -> None:
    """The program. A build makes many small objects and few cycles, so it collects seldom."""
    gc.freeze()
    gc.set_threshold(5_000_000)
    sys.exit(main())
