"""`radhaz run`."""

import signal

import typer

from radhaz.cli.terminal import ShipPath


def register(app: typer.Typer) -> None:
    app.command()(run)


def run(ship: ShipPath) -> None:
    """Watch the ship and publish its alarms. SIGHUP reloads the ship file."""
    # Until the daemon listens for it, a reload would be fatal.
    signal.signal(signal.SIGHUP, signal.SIG_IGN)

    from radhaz.daemon import process

    process.prepare()

    from radhaz.cli.service_log import service_log
    from radhaz.daemon.service import serve

    with service_log():
        serve(ship)
