"""The `radhaz` command."""

import importlib
import io
import pkgutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from radhaz.cli import commands
from radhaz.cli.running import run_daemon
from radhaz.errors import InputError

if TYPE_CHECKING:
    import typer

BAD_INPUT = 2
INTERRUPTED = 130


def build_app() -> "typer.Typer":
    """Every module of `commands` adds its own, and imports what is heavy only once it is called."""
    import typer

    from radhaz.cli.version import version_option

    app = typer.Typer(
        help="Live radio-frequency exclusion zones for people, fuel and ordnance.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(version_option)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A ship's name, or a degree sign, must not stop a command in an ASCII locale.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        match sys.argv[1:]:
            # There is nothing to parse, and the daemon would hold typer and every other command for months.
            case ["run", path] if not path.startswith("-"):
                run_daemon(Path(path))
            case _:
                build_app()(prog_name="radhaz")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
