"""Survey readings: what was measured, where, and what the transmitter was doing."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from radhaz.errors import InputError
from radhaz.hazard.emitters.operating_point import resolve
from radhaz.hazard.state import Operation, ShipState, TransmitterState
from radhaz.hazard.state_json import StateDocument
from radhaz.physics.limits.criteria import Z0_OHM, Criterion
from radhaz.physics.span import Span
from radhaz.ship.checks.problems import escaped, quoted, suggestion
from radhaz.ship.model import Ship
from radhaz.ship.tables.transmitters import Radar, Transmitter, Whip
from radhaz.survey.spreadsheet import Record, read_sheet
from radhaz.text import decoded, read_bytes

MAX_FILE_BYTES = 2_000_000

# Well beyond any instrument. They catch a wrong unit or sign.
_BOUNDS = {
    "x_m": Span(-10_000, 10_000),
    "y_m": Span(-10_000, 10_000),
    "z_m": Span(-100, 1000),
    "e_v_m": Span(0, 1e6),
    "h_a_m": Span(0, 1e4),
    "s_w_m2": Span(0, 1e9),
    "dbm": Span(-200, 60),
    "antenna_factor_db": Span(-40, 100),
    "cable_loss_db": Span(0, 100),
    "power_w": Span(0.001, 1e7),
}
_SETTINGS = ("frequency_mhz", "range_nm", "elevation_deg", "bearing_deg")
_ATTITUDE = ("roll_deg", "pitch_deg")
_TEXT = ("point", "transmitter", "detector", "emission", "rotating")
_HEADINGS = {column: column for column in (*_TEXT, *_BOUNDS, *_SETTINGS, *_ATTITUDE)} | {
    "x": "x_m",
    "y": "y_m",
    "z": "z_m",
    "v_m": "e_v_m",
    "a_m": "h_a_m",
    "w_m2": "s_w_m2",
    "antenna_factor_db_m": "antenna_factor_db",
}
_YES_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


class Detector(StrEnum):
    MEAN = "mean"
    PEAK = "peak"


class Probe(StrEnum):
    """What the instrument responds to, by its unit. Beside a whip, E and H are far from equivalent."""

    E = "V/m"
    H = "A/m"
    S = "W/m²"

    def as_w_m2(self, reading: float) -> float:
        return {Probe.E: reading**2 / Z0_OHM, Probe.H: reading**2 * Z0_OHM, Probe.S: reading}[self]

    def in_unit(self, w_m2: float) -> float:
        return w_m2 if self is Probe.S else math.sqrt(w_m2 / self.as_w_m2(1))

    def limit_w_m2(self, criterion: Criterion) -> float:
        return {Probe.E: criterion.e_w_m2, Probe.H: criterion.h_w_m2, Probe.S: criterion.far_w_m2}[self]


_LEVELS = {"e_v_m": Probe.E, "h_a_m": Probe.H, "s_w_m2": Probe.S, "dbm": Probe.E}


@dataclass(frozen=True, slots=True)
class Measurement:
    point: str
    position_m: tuple[float, float, float]
    transmitter: Transmitter
    detector: Detector
    probe: Probe
    w_m2: float
    """As an equivalent plane wave."""
    power_w: float
    state: ShipState
    """This transmitter at rated power and otherwise as it was set, and all others off."""


class Survey(NamedTuple):
    measurements: tuple[Measurement, ...]
    notices: tuple[str, ...]
    """What the user should know of how the file was read."""


def analyser_v_m(dbm: float, antenna_factor_db: float, cable_loss_db: float) -> float:
    """Burriesci et al., eq. 1. The 13 dB is from a milliwatt in 50 Ω to a volt."""
    return float(10 ** ((dbm + antenna_factor_db + cable_loss_db - 13) / 20))


def load_survey(path: Path, ship: Ship) -> Survey:
    """Raises InputError."""
    notices: list[str] = []
    with decoded(read_bytes(path, MAX_FILE_BYTES), str(path), notices.append) as text:
        sheet = read_sheet(text, str(path), _HEADINGS, frozenset(_TEXT))
        if not sheet.records:
            raise InputError(f"{path}: has headings but no readings")
        measurements = tuple(_measurement(record, ship) for record in sheet.records)
    if sheet.ignored:
        notices.append(f"{path}: these columns were not used: {', '.join(map(quoted, sheet.ignored[:20]))}")
    return Survey(measurements, tuple(notices))


def _measurement(record: Record, ship: Ship) -> Measurement:
    transmitter = _transmitter(record, ship)
    probe, w_m2 = _level(record)
    rated_w = transmitter.rated_power_w
    power_w = _required(record, "power_w") if record.text("power_w") else rated_w
    return Measurement(
        point=record.text("point") or f"line {record.line}",
        position_m=(_required(record, "x_m"), _required(record, "y_m"), _required(record, "z_m")),
        transmitter=transmitter,
        detector=_detector(record, transmitter),
        probe=probe,
        w_m2=w_m2,
        power_w=power_w,
        # A set that gave more than its rating is not scaled down to it.
        state=_state(record, ship, transmitter, max(power_w, rated_w)),
    )


def _required(record: Record, column: str) -> float:
    value = record.number(column)
    if value is None:
        raise record.error(column, "is missing")
    low, high = bounds = _BOUNDS[column]
    if not bounds.holds(value):
        raise record.error(column, f"must be from {low:g} to {high:g}, not {value:g}")
    return value


def _transmitter(record: Record, ship: Ship) -> Transmitter:
    wanted = record.text("transmitter")
    if not wanted:
        raise record.error("transmitter", "is missing; measure one transmitter at a time, and name it")
    by_id = {each.id: each for each in ship.transmitters}
    if wanted in by_id:
        return by_id[wanted]
    alike = [
        each for each in ship.transmitters if wanted.casefold() in (each.id.lower(), each.name.casefold())
    ]
    if len(alike) == 1:
        return alike[0]
    hint = suggestion(wanted, by_id)
    raise record.error("transmitter", f"the ship file has no {quoted(wanted)}{hint}")


def _level(record: Record) -> tuple[Probe, float]:
    given = [column for column in _LEVELS if record.text(column)]
    if len(given) != 1:
        found = " and ".join(given) or "none"
        raise InputError(f"{record.place}: give one of {', '.join(_LEVELS)}; this row has {found}")
    (column,) = given
    probe, reading = _LEVELS[column], _required(record, column)
    if column == "dbm":
        reading = analyser_v_m(
            reading, _required(record, "antenna_factor_db"), _required(record, "cable_loss_db")
        )
    return probe, probe.as_w_m2(reading)


def _detector(record: Record, transmitter: Transmitter) -> Detector:
    match record.text("detector").casefold():
        case "peak":
            return Detector.PEAK
        case "mean" | "average" | "rms":
            return Detector.MEAN
        case "" if not isinstance(transmitter, Radar):
            return Detector.MEAN
        case "":
            raise record.error("detector", "is missing; a radar's peak and mean are far apart, so say which")
        case other:
            raise record.error("detector", f"must be peak or mean, not {quoted(other)}")


def _state(record: Record, ship: Ship, transmitter: Transmitter, power_w: float) -> ShipState:
    rotating = _YES_NO.get(record.text("rotating").casefold() or "yes")
    if rotating is None:
        raise record.error("rotating", f"must be yes or no, not {quoted(record.text('rotating'))}")
    settings = {
        **{column: record.number(column) for column in _SETTINGS},
        "state": Operation.TRANSMITTING,
        "power_w": power_w,
        "emission": record.text("emission") or None,
        "rotating": rotating,
    }
    # A survey is made alongside, so the ship is upright unless the row says otherwise.
    attitude = {column: record.number(column) or 0.0 for column in _ATTITUDE}
    try:
        state = StateDocument.model_validate({**attitude, "transmitters": {transmitter.id: settings}}).state()
    except ValidationError as error:
        problem = error.errors()[0]
        raise record.error(str(problem["loc"][-1]), escaped(problem["msg"][:300])) from None
    _check_frequency(record, ship, transmitter, state.transmitters[transmitter.id])
    silent = {each.id: TransmitterState(Operation.OFF) for each in ship.transmitters}
    return replace(state, transmitters={**silent, **state.transmitters})


def _check_frequency(record: Record, ship: Ship, transmitter: Transmitter, told: TransmitterState) -> None:
    band_mhz = resolve(transmitter, told, ship.limits.standard.range_mhz).settings.band_mhz
    if told.frequency_mhz is None:
        if isinstance(transmitter, Whip) and not band_mhz.is_point:
            raise record.error("frequency_mhz", "is missing; a whip's field and its limit both depend on it")
    elif band_mhz != Span.of(told.frequency_mhz):
        cause = f"{told.frequency_mhz:g} is far from the band of {transmitter.id}: is it in MHz?"
        raise record.error("frequency_mhz", cause)
