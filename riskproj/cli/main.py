"""The entry point: find the command, run it, and turn bad input into a message and exit status 2."""

import atexit
import gc
import importlib
import io
import os
import pkgutil
import sys
from typing import Annotated, Any

import typer

from riskproj import __version__
from riskproj.cli import commands
from riskproj.cli.console import library_warnings, tell, watched
from riskproj.errors import InputError
from riskproj.report.common.text import WIDTH, fold, width

_FIRST = ["example", "run", "limit", "sensitivity", "inspect", "init", "check"]
_UsageError: Any = typer.BadParameter.__base__  # typer does not name it


def main(arguments: list[str] | None = None) -> None:
    """Run the command line. It always ends by raising SystemExit."""
    arguments = sys.argv[1:] if arguments is None else arguments
    gc.set_threshold(100_000)  # collecting garbage during the imports would take a tenth of a short run
    atexit.register(gc.freeze)  # and so would collecting it at the exit
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console that is not UTF-8 must not stop a run
    try:
        _refuse_split_path(arguments)
        with watched(), library_warnings():
            application = _application(arguments[:1])
            sys.exit(application(args=arguments or ["--help"], prog_name="riskproj", standalone_mode=False) or 0)
    except _UsageError as error:
        error.show(message := io.StringIO())
        tell(message.getvalue().rstrip())
        sys.exit(2)
    except InputError as error:
        for problem in error.problems:
            tell(f"error: {problem}")
        sys.exit(2)
    except MemoryError:
        tell("error: out of memory; use fewer draws, trajectories or table cells")
        sys.exit(2)
    except OSError as error:
        tell(f"error: {error.filename or 'output'}: {error.strerror or error}")
        os._exit(2)  # a plain exit would try the failed output again, and print a traceback


def _refuse_split_path(arguments: list[str]) -> None:
    """A path with spaces arrives in pieces if it is not quoted, as R's system2 passes it."""
    exists = os.path.exists  # unlike Path.exists, it never raises
    for first in range(1, len(arguments)):
        for last in range(first + 2, min(first + 8, len(arguments)) + 1):
            if exists(path := " ".join(arguments[first:last])) and not all(map(exists, arguments[first:last])):
                raise InputError(f'a path with spaces needs quotes around it: "{path}" (from R, use shQuote)')


def _application(asked: list[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    room = min(width(), WIDTH) - 2
    app.callback(epilog="Example: riskproj example demo", context_settings={"terminal_width": room})(_options)
    modules = {module.name.rstrip("_"): module.name for module in pkgutil.iter_modules(commands.__path__)}
    names = sorted(modules, key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST))
    for name in [name for name in names if name in asked] or names:
        module = importlib.import_module(f"{commands.__name__}.{modules[name]}")
        example = " \\\n".join(fold(module.EXAMPLE, room - 2, "  ", "    ", (" (?=--)", " ")))
        app.command(name, epilog=f"\b\nExample:\n{example}")(module.command)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        print(f"riskproj {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Projections, risks and catch limits from the posterior draws of a stock assessment."""
