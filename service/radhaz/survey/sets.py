"""The transmitters that were on during a reading, and which of a row's settings belong to each."""

import re
from dataclasses import replace

from radhaz.ship.checks.problems import quoted, suggestion
from radhaz.ship.model import Ship
from radhaz.ship.speakers import tunable_mhz
from radhaz.ship.tables.transmitters import Transmitter
from radhaz.survey.spreadsheet import Record

_OF_EACH_SET = (
    "power_w",
    "frequency_mhz",
    "emission",
    "range_nm",
    "rotating",
    "elevation_deg",
    "bearing_deg",
)
_BETWEEN_NAMES = re.compile(r"[+,;&]| and ")
_BETWEEN_NUMBERS = re.compile(r"(?<!\d[eE])\+")


def sets_on(record: Record, ship: Ship) -> list[tuple[Transmitter, Record]]:
    """Each with the row as it would be for that set alone. Raises InputError."""
    transmitters = _named(record, ship)
    if len(transmitters) == 1:
        return [(transmitters[0], record)]
    columns = {column: _cells(record, column, transmitters) for column in _OF_EACH_SET if record.text(column)}
    return [
        (each, replace(record, cells={**record.cells, **{key: cells[n] for key, cells in columns.items()}}))
        for n, each in enumerate(transmitters)
    ]


def _named(record: Record, ship: Ship) -> list[Transmitter]:
    cell = record.text("transmitter")
    if not cell:
        raise record.error("transmitter", "is missing; name each set that was on, as in hf+vhf1")
    if whole := _lookup(cell, ship):
        return [whole]
    found: dict[str, Transmitter] = {}
    for name in map(str.strip, _BETWEEN_NAMES.split(cell)):
        transmitter = _lookup(name, ship)
        if transmitter is None:
            hint = suggestion(name, [each.id for each in ship.transmitters])
            raise record.error("transmitter", f"the ship file has no {quoted(name)}{hint}")
        if transmitter.id in found:
            raise record.error("transmitter", f"names {transmitter.id} twice")
        found[transmitter.id] = transmitter
    return list(found.values())


def _lookup(name: str, ship: Ship) -> Transmitter | None:
    exact = [each for each in ship.transmitters if each.id == name]
    alike = exact or [
        each for each in ship.transmitters if name.casefold() in (each.id.lower(), each.label.casefold())
    ]
    return alike[0] if len(alike) == 1 else None


def _cells(record: Record, column: str, transmitters: list[Transmitter]) -> list[str]:
    cell = record.text(column)
    cells = [
        part.strip() for part in (cell.split("+") if column == "emission" else _BETWEEN_NUMBERS.split(cell))
    ]
    if len(cells) == len(transmitters):
        return cells
    if len(cells) == 1 and column == "frequency_mhz":
        mhz = record.number(column) or 0.0
        cells = [cell if tunable_mhz(each).holds(mhz) else "" for each in transmitters]
        if any(cells):
            return cells
    elif len(cells) == 1 and column != "power_w":
        return cells * len(transmitters)
    order = "+".join(each.id for each in transmitters)
    raise record.error(column, f"give one for each of {order}, with + between; any may be left empty")
