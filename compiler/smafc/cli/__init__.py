"""The command line: the only place that prints."""

from __future__ import annotations

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

import smafc
from smafc.cli.common import UsageError, show
from smafc.source.diagnostics import Diagnostic, Report

# Each command's module. It has a docstring, `configure` and `run`.
COMMANDS = {
    "build": "build",
    "check": "check",
    "preview": "preview",
    "inspect": "inspect",
    "import": "import_",
    "fmt": "fmt",
    "init": "init",
    "list": "list_",
}


def _help_formatter(prog: str) -> argparse.HelpFormatter:
    """argparse makes one for every option, and its own imports shutil to learn the width."""
    columns = os.get_terminal_size().columns if os.isatty(1) else 0
    return argparse.HelpFormatter(prog, width=(columns or 80) - 2)


class _StoreLast(argparse.Action):
    """For an option with one value. argparse would drop an earlier one without a word."""

    given: object = None

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        if option_string and self.given not in (None, values):
            message = f"{option_string} is given twice, so {self.given} gives way to {values}"
            namespace.repeats.append(Diagnostic("warning", message, "smafc"))
        self.given = values
        setattr(namespace, self.dest, values)


def _parser_for(arguments: list[str]) -> tuple[argparse.ArgumentParser, ModuleType]:
    """The parser and the module of the command that the first argument names."""
    parser = argparse.ArgumentParser(
        prog="smafc",
        allow_abbrev=False,
        formatter_class=_help_formatter,
        description="Compile .song text to SMAF ringtones and karaoke MIDI files.",
    )
    parser.add_argument("--version", action="version", version=f"smafc {smafc.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    # Only the command that is asked for is loaded, unless it is help that is wanted.
    asked = [name for name in arguments[:1] if name in COMMANDS]
    for name in asked or COMMANDS:
        module = import_module(f"smafc.cli.{COMMANDS[name]}")
        command_parser = commands.add_parser(
            name,
            help=module.__doc__,
            description=module.__doc__,
            allow_abbrev=False,
            formatter_class=_help_formatter,
        )
        command_parser.register("action", None, _StoreLast)
        module.configure(command_parser)
    if not asked:
        parser.parse_args(arguments)  # prints the help, the version or the mistake, and exits
    return command_parser, module


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status 0 is success, 1 is a fault in the input, and 2 is wrong usage."""
    if arguments is None:
        arguments = sys.argv[1:]
    parser, command = _parser_for(list(arguments))
    # parse_intermixed_args forgets a --, and takes the names after it for options again.
    has_dashed_names = "--" in arguments and any(
        name.startswith("-") for name in arguments[arguments.index("--") + 1 :]
    )
    parse = parser.parse_args if has_dashed_names else parser.parse_intermixed_args
    options = parse(arguments[1:], argparse.Namespace(repeats=[]))
    show(options.repeats, options)
    report, status = Report(), 1
    try:
        with report.catching():
            status = int(command.run(options))
        show(report.diagnostics, options)
        sys.stdout.flush()
    except UsageError as error:
        parser.error(str(error))
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            message, file = str(error.strerror or error), str(error.filename or "smafc")
            show([Diagnostic("error", message, file)], options)
        # Python flushes once more on its way out, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return 1
    return status


def run() -> None:
    """The program."""
    for stream in (sys.stdout, sys.stderr):  # The locale decides nothing.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # numpy would start a thread for each core, which only spins, since our arrays are small.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A build makes many small objects and few cycles, so it collects seldom.
    gc.freeze()
    gc.set_threshold(5_000_000)
    try:
        status = main()
    except KeyboardInterrupt:
        sys.exit(130)
    if sys.gettrace() or sys.getprofile():  # A profiler writes its results on the way out.
        sys.exit(status)
    # Every file is closed by now. Freeing each object in turn would only cost time.
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
