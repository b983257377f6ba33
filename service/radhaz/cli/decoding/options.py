"""The input that `radhaz decode` stands in for."""

import tomllib
from collections.abc import Iterable
from pathlib import Path

from pydantic import ValidationError

from radhaz.errors import InputError
from radhaz.ship.checks.messages import reword
from radhaz.ship.checks.problems import Document, Problem, escaped, quoted
from radhaz.ship.loading import SMALLEST_FILE, load_ship
from radhaz.ship.model import Ship
from radhaz.ship.tables.inputs.protocols import Input

_MAX_SETTING_CHARACTERS = 4096
_STAND_IN_URLS = {"signalk": "http://file:1", "signalk-radar": "http://file:1", "mqtt": "mqtt://file:1"}
_STAND_IN_URLS |= {"snmp": "udp://file:1"}
_STAND_IN_URLS |= dict.fromkeys(("navico", "garmin", "raymarine"), "")  # Each has a default.


def table_in(path: Path, input_id: str) -> Document:
    """The keys that a ship file gives one of its inputs."""
    inputs = {section.id: section for section in load_ship(path).inputs}
    if input_id not in inputs:
        raise InputError(f"{path}: has no input {quoted(input_id)}; it has {', '.join(inputs) or 'none'}")
    return inputs[input_id].model_dump(exclude_unset=True, by_alias=True)


def parse_settings(settings: Iterable[str]) -> Document:
    """Each is KEY=VALUE as in a ship file, where text needs no quotes."""
    table: Document = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals or len(setting) > _MAX_SETTING_CHARACTERS:
            raise InputError(f"--set {quoted(setting)}: write a key and its value, as in invert_roll=true")
        try:
            table[key.strip()] = tomllib.loads(f"value = {value}")["value"]
        except (ValueError, RecursionError):
            table[key.strip()] = value.strip()
    return table


def with_some_url(table: Document) -> Document:
    """A file has no URL, but an input must have one of a kind that its protocol takes. It is never opened."""
    url = _STAND_IN_URLS.get(str(table.get("protocol")), "tcp://file:1")
    return {"url": url} | table if url else table


def check_input(table: Document) -> Input:
    """Hold it to the rules of a ship file, except that it may name transmitters which no file has."""
    document = SMALLEST_FILE | {"input": [table]}
    try:
        (section,) = Ship.model_validate(document).inputs
    except ValidationError as error:
        problems = list(reword(error.errors(), document))
    else:
        problems = [Problem(("input", 0, key), cause) for key, cause in section.conflicts()]
    if problems:
        lines = (": ".join([*map(str, each.place[2:]), each.cause]) for each in problems)
        raise InputError("\n".join(map(escaped, lines)))
    return section
