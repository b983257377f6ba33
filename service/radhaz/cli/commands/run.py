"""`radhaz run`."""

import typer

from radhaz.cli.running import run_daemon
from radhaz.cli.terminal import ShipPath


def register(app: typer.Typer) -> None:
    app.command()(run)


def run(ship: ShipPath) -> None:
    """Watch the ship and publish its alarms. SIGHUP reloads the ship file."""
    run_daemon(ship)
