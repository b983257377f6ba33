"""The `radhaz` command."""

import importlib
import io
import pkgutil
import sys
from typing import Annotated

import typer

from radhaz.cli import commands
from radhaz.errors import InputError

BAD_INPUT = 2


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"radhaz {version('radhaz')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def build_app() -> typer.Typer:
    """Every module of `commands` adds its own, and imports what is heavy only once it is called."""
    app = typer.Typer(
        help="Live radio-frequency exclusion zones for people, fuel and ordnance.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A ship's name, or a degree sign, must not stop a command in an ASCII locale.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        build_app()(prog_name="radhaz")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
