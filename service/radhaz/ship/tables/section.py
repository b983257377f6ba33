"""What every table of the ship file has in common."""

from collections.abc import Iterator
from typing import Annotated, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, GetCoreSchemaHandler, StringConstraints
from pydantic_core import CoreSchema

ID_PATTERN = r"^[A-Za-z0-9_-]+$"

Id = Annotated[str, StringConstraints(pattern=ID_PATTERN, max_length=64)]
"""Ids appear in MQTT topics and NMEA sentences, so they hold nothing that either reserves."""

Name = Annotated[str, StringConstraints(max_length=500)]

# The largest hull afloat is under 500 m long. Millimetres typed for metres fall outside.
PlanMetres = Annotated[float, Field(ge=-1000, le=1000)]
HeightMetres = Annotated[float, Field(ge=-100, le=500)]
Position = tuple[PlanMetres, PlanMetres, HeightMetres]


class Reference(NamedTuple):
    key: str
    kind: Literal["input", "transmitter", "area", "activity"]
    id: str


class Conflict(NamedTuple):
    key: str
    cause: str


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def references(self) -> Iterator[Reference]:
        """The other tables that this one names, so that the loader can refuse those that do not exist."""
        return iter(())

    def conflicts(self) -> Iterator[Conflict]:
        """Keys that cannot hold together. Unlike a validator, this lets the loader report them all."""
        return iter(())

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /
    ) -> CoreSchema:
        schema = handler(source)
        _make_scalars_strict(schema)
        return schema


def _make_scalars_strict(node: object) -> None:
    """Keep `power_w = true` from meaning 1 W.

    Pydantic's own strict mode would also refuse TOML's lists as tuples and its strings as enums.
    """
    if isinstance(node, dict):
        if node.get("type") in ("float", "int", "bool"):
            node["strict"] = True
        _make_scalars_strict(list(node.values()))
    elif isinstance(node, list | tuple):
        for child in node:
            _make_scalars_strict(child)


def in_order(pair: tuple[float, float]) -> tuple[float, float]:
    """A validator for a range."""
    low, high = pair
    if low > high:
        raise ValueError(f"the lower figure comes first: [{high:g}, {low:g}]")
    return pair
