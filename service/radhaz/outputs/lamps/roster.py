"""The coils and relays that radhaz may have turned on, so that no new ship file leaves one behind."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidationError

from radhaz.ship.model import Ship
from radhaz.ship.tables.outputs import ModbusOutput, MqttOutput, PanelOutput, RelayOutput
from radhaz.ship.tables.urls import parse_url

SEARCH_S = 600.0
"""How long a device that was given up and does not answer is tried. Its lease has long since run out, and
its address may be given to something else."""

_SIGHTINGS = 3
"""A coil is forgotten once it has read off this often, since an "on" that was on its way over the old link
could arrive after the first "off" over the new."""

Switch = RelayOutput | ModbusOutput
"""The table of one relay, or of a module with only one of its coils."""


def module_of(section: ModbusOutput) -> Hashable:
    return parse_url(section.url), section.unit


class Roster:
    def __init__(self, ship: Ship, saved: object = None) -> None:
        """`saved` is the last run's `document`."""
        self._named: dict[Hashable, Switch] = {}
        self._given_up = {_identity_of(each): each for each in _restore(saved, ship)}
        self._seen_off: Counter[Hashable] = Counter()
        self._has_changed = True
        self.follow(ship)

    @property
    def given_up(self) -> list[Switch]:
        """Those that the file no longer names, and that have not been seen off."""
        return list(self._given_up.values())

    def follow(self, ship: Ship) -> None:
        known = self._given_up | self._named
        self._named = {_identity_of(each): each for each in _switches(ship.outputs)}
        self._given_up = {key: each for key, each in known.items() if key not in self._named}
        self._seen_off.clear()
        self._has_changed = True

    def note_off(self, switch: Switch) -> None:
        self._seen_off[_identity_of(switch)] += 1
        if self._seen_off[_identity_of(switch)] >= _SIGHTINGS:
            self.forget(switch)

    def forget(self, switch: Switch) -> None:
        self._has_changed |= self._given_up.pop(_identity_of(switch), None) is not None

    def document(self) -> list[Any]:
        return _dump([*self._named.values(), *self._given_up.values()])

    def state_to_save(self, whole: bool) -> dict[str, Any]:
        is_due, self._has_changed = whole or self._has_changed, False
        return {"lamps": self.document()} if is_due else {}


def _switches(outputs: Iterable[Switch | PanelOutput]) -> Iterator[Switch]:
    for section in outputs:
        if isinstance(section, ModbusOutput):
            yield from (section.model_copy(update={"coils": (coil,)}) for coil in section.coils)
        elif not isinstance(section, PanelOutput):
            yield section


def _identity_of(switch: Switch) -> Hashable:
    if isinstance(switch, ModbusOutput):
        return module_of(switch), switch.coils[0].address
    return switch.protocol, switch.topic, None if isinstance(switch, MqttOutput) else switch.relay


def _dump(switches: Iterable[Switch]) -> list[Any]:
    return [each.model_dump(mode="json", by_alias=True, exclude_none=True) for each in switches]


def _restore(saved: object, ship: Ship) -> Iterator[Switch]:
    named = _dump(_switches(ship.outputs))
    for table in saved if isinstance(saved, list) else ():
        if table not in named:
            try:
                yield TypeAdapter(Annotated[Switch, Field(discriminator="protocol")]).validate_python(table)
            except ValidationError:
                continue
