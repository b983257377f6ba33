"""The [[transmitter]] tables: five kinds of antenna and the sets that feed them.

The bounds lie well outside real equipment. They are there to catch a wrong unit.
"""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema

from radhaz.physics.emission import Emission, parse_emission
from radhaz.physics.far_field import wavelength_m
from radhaz.physics.span import Span
from radhaz.ship.tables.section import Conflict, Id, Name, Position, Reference, Section, in_order
from radhaz.ship.tables.structure import Points, WirePath, path_length_m

MAX_POWER_W = 10_000_000
MAX_ROWS = 64
"""Of pulses, power steps, blanked sectors or no-transmit zones."""

_SPHERE_SQUARE_DEG = 41_253
_WIRE_GAIN = 2.0
"""3 dBi, as for a typical whip, where the file gives none."""

Assume = Literal["off", "standby", "transmitting"]

_Megahertz = Annotated[float, Field(ge=0.01, le=100_000)]
_Watts = Annotated[float, Field(ge=0.001, le=MAX_POWER_W)]
_Bearing = Annotated[float, Field(ge=-360, le=360)]
_WhipLength = Annotated[float, Field(ge=0.1, le=100)]
_LossOhm = Annotated[float, Field(ge=0, le=1000)]
_RangeNm = Annotated[float, Field(ge=0, le=1000)]
EmissionName = Annotated[
    Emission,
    BeforeValidator(lambda value: parse_emission(str(value))),
    WithJsonSchema({"type": "string", "examples": [*map(str, Emission), "J3E", "F1B", "G3E"]}),
]


def _decibels(ratio: float) -> float:
    return 10 * math.log10(ratio)


class _Transmitter(Section):
    id: Id
    """Letters, digits, - and _. It appears in MQTT topics, commands and $PRHZ."""
    name: Name = ""
    """What the crew calls it."""
    frequency_mhz: _Megahertz | Annotated[tuple[_Megahertz, _Megahertz], AfterValidator(in_order)]
    """One frequency, or a band whose worst frequency counts until an input tells."""
    power_w: float | None = Field(None, ge=0.001, le=MAX_POWER_W)
    """Rated peak envelope power; for a radar, the power during a pulse."""
    gain_dbi: float | None = Field(None, ge=-40, le=80)
    """The main beam's gain over an isotropic antenna. Add 2.15 to a figure in dBd."""
    eirp_dbw: float | None = Field(None, ge=-30, le=120)
    """Peak power times gain, in place of both. Take 30 from a figure in dBm."""
    state_from: Id | None = None
    """The input that says off, standby or transmitting."""
    settings_from: tuple[Id, ...] = ()
    """Further inputs for range, frequency, power and pointing."""
    maker_distance_m: float | None = Field(None, gt=0, le=10_000)
    """The safe distance in the maker's manual: a floor for whips and omnis, else shown beside ours."""

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def inputs(self) -> tuple[str, ...]:
        """All that it listens to, each once."""
        return tuple(dict.fromkeys(filter(None, (self.state_from, *self.settings_from))))

    @property
    def band_mhz(self) -> Span:
        frequency = self.frequency_mhz
        return Span(*frequency) if isinstance(frequency, tuple) else Span.of(frequency)

    @property
    def gain(self) -> float:
        """The main beam's gain as a power ratio."""
        return 10 ** ((self.gain_dbi or 0.0) / 10)

    @property
    def rated_power_w(self) -> float:
        if self.power_w is not None:
            return self.power_w
        assert self.eirp_dbw is not None
        return 10 ** (self.eirp_dbw / 10) / self.gain

    def references(self) -> Iterator[Reference]:
        if self.state_from is not None:
            yield Reference("state_from", "input", self.state_from)
        for input_id in self.settings_from:
            yield Reference("settings_from", "input", input_id)

    def conflicts(self) -> Iterator[Conflict]:
        choice = "give power_w with gain_dbi, or eirp_dbw alone"
        if self.eirp_dbw is not None:
            if self.power_w is not None or self.gain_dbi is not None:
                yield Conflict("eirp_dbw", f"already holds the power and the gain; {choice}")
        elif self.power_w is None:
            yield Conflict("power_w", f"is missing; {choice}")
        elif self.gain_dbi is None and not isinstance(self, Dish | Wire):
            yield Conflict("gain_dbi", f"is missing; {choice}")


class _Radio(_Transmitter):
    emission: EmissionName | None = None
    """The set's worst emission: ssb, am, fm, fsk, carrier or an ITU class. Without it, a steady carrier."""
    mean_to_peak: float | None = Field(None, ge=0.0001, le=1)
    """Mean power over peak envelope power. Overrides the factor of the emission named here."""
    power_steps_w: tuple[_Watts, ...] = Field((), max_length=MAX_ROWS)
    """The powers that the set can be switched to, such as [1, 25]. A checklist asks for no other."""

    def conflicts(self) -> Iterator[Conflict]:
        yield from super().conflicts()
        if not self.power_steps_w:
            return
        if self.power_w is None and self.eirp_dbw is not None:
            yield Conflict("power_steps_w", "needs power_w with gain_dbi, in place of eirp_dbw")
        elif self.power_w is not None and (highest_w := max(self.power_steps_w)) > self.power_w:
            yield Conflict(
                "power_steps_w", f"has {highest_w:g} W, but power_w says that {self.power_w:g} W is the most"
            )


class Omni(_Radio):
    """An antenna that radiates all round: VHF, AIS, Inmarsat C."""

    kind: Literal["omni"]
    """The antenna model."""
    position_m: Position
    """[x, y, z] of the antenna's centre."""
    gain_dbi: float | None = Field(None, ge=-40, le=25)
    """The gain toward the horizon, over an isotropic antenna. Add 2.15 to a figure in dBd."""
    eirp_dbw: float | None = Field(None, ge=-30, le=70)
    """Peak power times gain, in place of both. Take 30 from a figure in dBm."""
    assume: Assume = "standby"
    """Its state where there is no `state_from`."""


class SecondWhip(Section):
    """A whip that the set can be switched to."""

    kind: Literal["whip"]
    """The antenna model."""
    position_m: Position
    """[x, y, z] of its foot."""
    length_m: _WhipLength
    """From the foot to the tip."""
    loss_ohm: _LossOhm = 2.0
    """The resistance of tuner and earth."""


class SecondWire(Section):
    """A wire antenna that the set can be switched to."""

    kind: Literal["wire"]
    """The antenna model."""
    points_m: WirePath
    """Its ends and bends, each [x, y, z], from the tuner onward."""
    loss_ohm: _LossOhm = 2.0
    """The resistance of tuner and earth."""


class HfRadio(_Radio):
    """An MF/HF set, whose tuner feeds a conductor at its foot."""

    gain_dbi: float | None = Field(None, ge=-40, le=15)
    """The far-field gain over an isotropic antenna."""
    loss_ohm: _LossOhm = 2.0
    """The resistance of tuner and earth. Less loss means stronger near fields."""
    second_antenna: Annotated[SecondWhip | SecondWire, Field(discriminator="kind")] | None = None
    """Another antenna that the set can feed instead. The worse of the two counts."""
    assume: Assume = "standby"
    """Its state where there is no `state_from`."""

    @property
    def antennas(self) -> tuple["Whip | Wire", ...]:
        """The set as it is with each of its antennas alone."""
        assert isinstance(self, Whip | Wire)
        if self.second_antenna is None:
            return (self,)
        keys: dict[str, Any] = {key: getattr(self, key) for key in HfRadio.model_fields}
        keys.update(self.second_antenna, second_antenna=None)
        kind = Whip if isinstance(self.second_antenna, SecondWhip) else Wire
        return self.model_copy(update={"second_antenna": None}), kind.model_construct(**keys)

    @property
    def gain(self) -> float:
        return _WIRE_GAIN if self.gain_dbi is None else super().gain

    def conflicts(self) -> Iterator[Conflict]:
        if self.eirp_dbw is None:
            yield from super().conflicts()
        elif isinstance(self, Whip):
            yield Conflict("eirp_dbw", "does not tell a whip's near field; give power_w with gain_dbi")
        else:
            yield Conflict("eirp_dbw", "does not tell a wire's near field; give power_w")
        if self.band_mhz.high > 300:
            yield Conflict("frequency_mhz", 'is above 300 MHz: is it in kHz? If not, use kind = "omni"')


class Whip(HfRadio):
    """An upright MF/HF monopole, fed at its foot."""

    kind: Literal["whip"]
    """The antenna model."""
    position_m: Position
    """[x, y, z] of its foot."""
    length_m: _WhipLength
    """From the foot to the tip."""

    @property
    def path_m(self) -> Points:
        x_m, y_m, z_m = self.position_m
        return self.position_m, (x_m, y_m, z_m + self.length_m)


class Wire(HfRadio):
    """An MF/HF wire antenna, fed at its first point."""

    kind: Literal["wire"]
    """The antenna model."""
    points_m: WirePath
    """Its ends and bends, each [x, y, z], from the tuner onward."""

    @property
    def path_m(self) -> Points:
        return self.points_m

    @property
    def position_m(self) -> Position:
        return self.points_m[0]

    @property
    def length_m(self) -> float:
        return path_length_m(self.points_m)


class Pulse(Section):
    """One pulse length that a radar can use."""

    range_nm: Annotated[tuple[_RangeNm, _RangeNm], AfterValidator(in_order)] = (0, 1000)
    """The range scales on which this pulse can be chosen."""
    width_us: float = Field(ge=0.001, le=100_000)
    """Uncompressed; for a solid-state radar, the sum of the pulses in one period."""
    prf_hz: float = Field(ge=10, le=1_000_000)
    """Pulses a second."""

    @property
    def duty(self) -> float:
        return self.width_us * self.prf_hz / 1e6

    def conflicts(self) -> Iterator[Conflict]:
        if self.duty > 1:
            yield Conflict(
                "width_us",
                f"{self.width_us:g} µs at {self.prf_hz:g} Hz is a duty of {self.duty:.3g}, which is over 1: "
                "is the width in ns?",
            )


class BlankedSector(Section):
    """Bearings on which the radar is set not to transmit."""

    bearing_deg: tuple[_Bearing, _Bearing]
    """From the first, clockwise from the bow, to the second."""

    def conflicts(self) -> Iterator[Conflict]:
        start_deg, end_deg = self.bearing_deg
        if (end_deg - start_deg) % 360 == 0:
            yield Conflict("bearing_deg", "starts and ends on the same bearing")


class Radar(_Transmitter):
    """A pulsed radar with a rotating scanner, bolted to the ship."""

    kind: Literal["radar"]
    """The antenna model."""
    position_m: Position
    """[x, y, z] of the antenna's centre."""
    length_m: float = Field(ge=0.05, le=20)
    """The scanner's length, end to end."""
    horizontal_beam_deg: float = Field(ge=0.1, le=90)
    """Between the half-power points."""
    vertical_beam_deg: float = Field(ge=0.1, le=120)
    """Between the half-power points."""
    pulses: tuple[Pulse, ...] = Field(min_length=1, max_length=MAX_ROWS)
    """The pulse table. Rows may overlap: the worst on the present range counts."""
    transmits_stopped: bool = True
    """False where the maker says that the transmitter stops when the antenna does."""
    blanked: tuple[BlankedSector, ...] = Field((), max_length=MAX_ROWS)
    """The blanked sectors that are set in the radar itself."""
    assume: Assume = "transmitting"
    """Its state where there is no `state_from`."""

    @property
    def ideal_gain_dbi(self) -> float:
        """With all the power inside the half-power beam (Kraus's approximation)."""
        return _decibels(_SPHERE_SQUARE_DEG / (self.horizontal_beam_deg * self.vertical_beam_deg))

    def conflicts(self) -> Iterator[Conflict]:
        yield from super().conflicts()
        if self.band_mhz.low < 100:
            yield Conflict("frequency_mhz", "is below 100 MHz, too low for a scanner: is it in GHz?")
        # The approximation is rough and data sheets round their beamwidths, hence the wide allowance.
        if self.gain_dbi is not None and self.gain_dbi > self.ideal_gain_dbi + 6:
            yield Conflict(
                "gain_dbi",
                f"a beam of {self.horizontal_beam_deg:g}° by {self.vertical_beam_deg:g}° gives about "
                f"{self.ideal_gain_dbi:.0f} dBi at most, not {self.gain_dbi:g}",
            )


class NoTransmitZone(Section):
    """Directions in which the terminal is set not to transmit."""

    bearing_deg: tuple[_Bearing, _Bearing]
    """From the first, clockwise from the bow, to the second; [0, 360] is all round."""
    below_deg: float = Field(90, ge=-90, le=90)
    """The dish is mute below this elevation above the horizon."""

    def conflicts(self) -> Iterator[Conflict]:
        if self.bearing_deg[0] == self.bearing_deg[1]:
            yield Conflict("bearing_deg", "starts and ends on the same bearing; all round is [0, 360]")


class Dish(_Radio):
    """A stabilised satellite antenna, or with `scan_deg` a flat steered panel."""

    kind: Literal["dish"]
    """The antenna model."""
    position_m: Position
    """[x, y, z] of the antenna's centre."""
    diameter_m: float = Field(ge=0.05, le=40)
    """Of the reflector, not the radome. For a panel, that of a circle of the same area."""
    efficiency: float = Field(0.65, ge=0.1, le=1)
    """Aperture efficiency. With the diameter it gives the gain, where `gain_dbi` does not."""
    satellite_longitude_deg: float | None = Field(None, ge=-180, le=360)
    """East positive. With position and heading it gives the pointing."""
    no_transmit: tuple[NoTransmitZone, ...] = Field((), max_length=MAX_ROWS)
    """The no-transmit zones that are set in the terminal itself."""
    scan_deg: float | None = Field(None, ge=0, le=90)
    """For a flat steered panel, bolted to the ship: how far the beam can leave the way that it faces."""
    facing_elevation_deg: float = Field(90, ge=-90, le=90)
    """The way that a panel faces, above the deck plane."""
    facing_bearing_deg: _Bearing = 0
    """The way that a tilted panel faces, clockwise from the bow."""
    assume: Assume = "transmitting"
    """Its state where there is no `state_from`."""

    @property
    def gain(self) -> float:
        if self.gain_dbi is not None:
            return super().gain
        # A given power makes most EIRP at the top of the band; a given EIRP takes most power at the bottom.
        band = self.band_mhz
        return self.efficiency * self._aperture_gain(band.low if self.power_w is None else band.high)

    @property
    def ideal_gain_dbi(self) -> float:
        """Of the evenly lit aperture, at the top of the band."""
        return _decibels(self._aperture_gain(self.band_mhz.high))

    def _aperture_gain(self, frequency_mhz: float) -> float:
        return (math.pi * self.diameter_m / wavelength_m(frequency_mhz)) ** 2

    def conflicts(self) -> Iterator[Conflict]:
        yield from super().conflicts()
        dish = f"a dish of {self.diameter_m:g} m"
        if self.diameter_m < wavelength_m(self.band_mhz.low) / 2:
            yield Conflict(
                "frequency_mhz", f"{dish} forms no beam at {self.band_mhz.low:g} MHz: is that in GHz?"
            )
        # A small antenna gathers from a little beyond its rim.
        elif self.gain_dbi is not None and self.gain_dbi > self.ideal_gain_dbi + 1:
            yield Conflict(
                "gain_dbi",
                f"{dish} gives {self.ideal_gain_dbi:.1f} dBi at most at {self.band_mhz.high:g} MHz, "
                f"not {self.gain_dbi:g}",
            )
        elif self.eirp_dbw is not None and self.rated_power_w > MAX_POWER_W:
            yield Conflict("eirp_dbw", f"would take {self.rated_power_w / 1e6:.0f} MW into {dish}")
        if self.scan_deg is None:
            for key in ("facing_elevation_deg", "facing_bearing_deg"):
                if getattr(self, key) != Dish.model_fields[key].default:
                    yield Conflict(key, "is for a flat panel, which also needs scan_deg")


Transmitter = Annotated[Omni | Whip | Wire | Radar | Dish, Field(discriminator="kind")]
