"""`radhaz replay`."""

import json
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from radhaz.cli.terminal import ShipPath
from radhaz.errors import InputError


def register(app: typer.Typer) -> None:
    app.command()(replay)


def replay(
    ship_path: ShipPath,
    log: Annotated[
        Path,
        typer.Argument(
            metavar="LOG",
            help="The daemon's recording, a log or a capture, compressed or not; - for standard input.",
            show_default=False,
        ),
    ],
    what_if: Annotated[
        bool, typer.Option("--what-if", help="Follow SHIP instead of the ship files in a recording.")
    ] = False,
    activate: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID", help="An activity or on-demand area that is on from the start. Repeatable."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="The output is JSON lines in any case.")] = False,
) -> None:
    """Run a log through the daemon's core, on the log's clock, and print a JSON line for each event."""
    from radhaz.cli.log_file import open_log, print_remarks
    from radhaz.daemon.ship_file import read_ship
    from radhaz.pipeline.log_replay import LogReplay
    from radhaz.pipeline.recording import SIGNATURE
    from radhaz.pipeline.replay import RecordingReplay
    from radhaz.protocols.logs.entry import peek
    from radhaz.ship.checks.problems import quoted

    def emit(event: object) -> None:
        print(json.dumps(event))

    ship, source = read_ship(ship_path)
    active = activate or []
    known = [each.id for each in ship.activities] + [each.id for each in ship.areas]
    for name in active:
        if name not in known:
            raise InputError(
                f"{ship_path}: has no activity or area {quoted(name)}; it has {', '.join(known) or 'none'}"
            )
    if log.is_char_device():
        raise InputError(f"{log}: is a device, not a log; `radhaz decode` reads a port")
    remarks: Counter[str] = Counter()
    with open_log(str(log), remarks, progress="Replaying") as chunks:
        head, chunks = peek(chunks, len(SIGNATURE))
        player = (
            RecordingReplay(ship, source, emit, what_if=what_if, active=active, ship_path=ship_path)
            if head.startswith(SIGNATURE)
            else LogReplay(ship, source, emit, active=active)
        )
        player.play(chunks)
    print_remarks(str(log), remarks + player.remarks)
