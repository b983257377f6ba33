"""`radhaz decode`: what a log or a live input tells."""

import logging
import sys
from contextlib import chdir, redirect_stdout, suppress
from pathlib import Path
from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command()(decode)


def decode(
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="FILE_OR_URL",
            help="A log or a capture, compressed or not; - for standard input; or an input's URL. "
            "With --input, that input's own by default.",
            show_default=False,
        ),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Any key of an [[input]] table, such as talker=WI."),
    ] = None,
    ship: Annotated[Path | None, typer.Option(help="The ship file that --input is in.")] = None,
    input_id: Annotated[
        str | None, typer.Option("--input", metavar="ID", help="Take the keys of this input.")
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(help="Read a URL for this long, rather than until Ctrl-C.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the summary as JSON too.")] = False,
) -> None:
    """Print a JSON line for each sentence that tells something, then a summary on standard error."""
    import asyncio

    from radhaz.cli.decoding.advice import Troubleshooter
    from radhaz.cli.decoding.findings import print_findings, print_findings_json
    from radhaz.cli.decoding.live import decode_live
    from radhaz.cli.decoding.options import check_input, parse_settings, table_in, with_some_url
    from radhaz.cli.decoding.stored import decode_stored
    from radhaz.cli.decoding.transcript import Transcript

    if (ship is None) != (input_id is None):
        raise typer.BadParameter("--ship and --input go together")
    if source is None and ship is None:
        raise typer.BadParameter("give a file, a URL, or --ship and --input")
    is_live = source is None or "://" in source
    if seconds is not None and not (is_live and 0 < seconds < 1e9):
        raise typer.BadParameter("--seconds takes a time above 0, and is only for a URL")

    table = table_in(ship, input_id) if ship and input_id is not None else {"id": "input"}
    table |= parse_settings(settings or ())
    if source and is_live:
        table["url"] = source
    transcript = Transcript(check_input(with_some_url(table)))
    # What goes wrong on a link is told in our own words.
    logging.getLogger().addHandler(logging.NullHandler())
    if source is None or is_live:
        with chdir(ship.parent if ship else Path()):  # A ship file's paths are relative to it.
            asyncio.run(decode_live(transcript, seconds))
    else:
        with suppress(KeyboardInterrupt):
            decode_stored(transcript, source, "url" in table, input_id)
    sys.stdout.flush()
    troubleshooter = Troubleshooter(
        transcript, is_live, is_exploring=ship is None and "protocol" not in table
    )
    with redirect_stdout(sys.stderr):
        (print_findings_json if as_json else print_findings)(transcript, troubleshooter)
