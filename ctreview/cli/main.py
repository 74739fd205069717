"""The `ctreview` command."""

import argparse
import io
import multiprocessing
import re
import sys
from collections.abc import Sequence
from decimal import Decimal
from importlib import import_module

from ctreview.cli.importing import without_collecting
from ctreview.cli.output import print_to
from ctreview.cli.progress_bar import ProgressBar
from ctreview.cli.wildcards import expand_wildcards
from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.progress import listening
from ctreview.core.version import __version__

_BAD_INPUT, _INTERRUPTED = 2, 130
# A command's module is imported only when it is asked for, since some take a second to load.
_MODULE_OF = {
    "demo": "window",
    "info": "info",
    "clock": "clock",
    "detect": "commands",
    "score": "commands",
    "sleep": "sleep",
    "join": "joining",
    "cases": "reviews",
    "export": "reviews",
    "methods": "reviews",
    "study": "studies",
    "cohort": "studies",
    "project": "project",
    "agreement": "agreement",
    "results": "results",
    "trace": "trace",
    "compile": "compiling",
}


def main(argv: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()  # a bundle starts its worker processes through here
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # On Windows, output that goes to a file would be in a code page that lacks most characters.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    with without_collecting():
        arguments = _parse(sys.argv[1:] if argv is None else list(argv))
    try:
        expand_wildcards(arguments)
        if getattr(arguments, "opens_window", False):
            return arguments.run(arguments)
        _run_in_terminal(arguments)
    except InputError as error:
        print_to(sys.stderr, f"ctreview: {error}")
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0


def _run_in_terminal(arguments: argparse.Namespace) -> None:
    with collect_warnings() as warnings:
        try:
            with ProgressBar() as bar, listening(bar.show):
                output = arguments.run(arguments)
            if output:
                print_to(sys.stdout, output)
        finally:
            for warning in warnings:
                print_to(sys.stderr, f"warning: {warning}")


def _parse(argv: list[str]) -> argparse.Namespace:
    """Parse the arguments of the command that the first word names, or else those of the window."""
    # argparse takes "-1e-3" for a flag, though not "-0.001".
    argv = [
        f"{Decimal(word):f}" if re.fullmatch(r"-\d+\.?\d*[eE][-+]?\d{1,2}", word) else word for word in argv
    ]
    # It takes "-1h" for one too, though not "-1 h".
    argv = [re.sub(r"^(-\d[\d.,]*)([a-zA-Z]+)$", r"\1 \2", word) for word in argv]
    if argv and argv[0] in _MODULE_OF:
        return _parser_of(argv[0]).parse_args(argv[1:])
    parser = argparse.ArgumentParser(
        prog="ctreview",
        usage="ctreview [RECORDING | FOLDER | REVIEW] [options]\n       ctreview COMMAND [--help] ...",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"ctreview {__version__}")
    if argv != ["--version"]:
        import_module("ctreview.cli.window").add_window_flags(parser)
    if any(word.startswith(("-h", "--he")) for word in argv):
        listing = "\n".join(f"  {name:11}{_parser_of(name).description}" for name in _MODULE_OF)
        parser.description = f"Audit seizure annotations in a window, or run a command:\n\n{listing}"
    return parser.parse_args(argv)


def _parser_of(command: str) -> argparse.ArgumentParser:
    subparsers = argparse.ArgumentParser(prog="ctreview").add_subparsers()
    import_module(f"ctreview.cli.{_MODULE_OF[command]}").add_commands(subparsers)
    return subparsers.choices[command]
