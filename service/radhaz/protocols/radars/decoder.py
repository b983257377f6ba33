"""From the datagrams of a radar LAN to readings about one radar."""

from radhaz.hazard.state import Operation
from radhaz.monitor.sensing.readings import Quantity, Reading
from radhaz.protocols.datagrams import ends_of
from radhaz.protocols.decoder import Accepted, Message, Rejected
from radhaz.protocols.radars.antenna import Scanner
from radhaz.protocols.radars.groups import MAKES, Groups
from radhaz.protocols.radars.reports import Beacon, RadarReport
from radhaz.protocols.soundness import UnsoundError
from radhaz.ship.tables.inputs.networks import RadarInput

MAX_HOSTS = 16

SEVERAL_RADARS = Rejected("several_radars")
HALF_HEARD = Rejected("half_heard")


class RadarLanDecoder:
    """It takes one whole datagram at a time, with a `sender` as `datagrams.route` writes it.

    Echo data, commands and the reports of a radar other than the one named give no message at all.
    """

    def __init__(self, section: RadarInput) -> None:
        self.antennas: dict[str, Scanner] = {}
        """By their addresses."""
        self._section = section
        self._make = MAKES[section.protocol]
        self._groups = Groups(section)
        self._ranges_nm: dict[str, float] = {}
        """What stands with the monitor, by origin."""

    def feed(self, data: bytes, sender: str = "") -> list[Message]:
        if not data.startswith(self._make.prefixes):
            return []
        host, destination = ends_of(sender)
        try:
            if beacon := self._make.read_beacon(data, host):
                self._learn(beacon)
            elif self._groups.carries_reports(destination) and self._is_chosen(host):
                antenna = self.antennas.get(host) or Scanner(self._make, self._section.groups)
                if (report := antenna.read(data)) is not None:
                    self._keep(host, antenna).take(report, destination)
                    return self._tell(host, report)
        except UnsoundError as error:
            return [Rejected(error.reason)]
        return []

    def reset(self) -> None:
        """Which radars there are is not forgotten: the first to be heard again need not be ours."""
        for antenna in self.antennas.values():
            antenna.forget()

    def _is_chosen(self, host: str) -> bool:
        antenna = self.antennas.get(host)
        return self._section.radar in (None, host, antenna.serial if antenna else None)

    def _learn(self, beacon: Beacon) -> None:
        if not self._groups.learn(beacon):
            return
        # The same radar at a new address is not a second one.
        for host, antenna in list(self.antennas.items()):
            if beacon.serial and antenna.serial == beacon.serial and host != beacon.host:
                del self.antennas[host]
        antenna = self.antennas.get(beacon.host) or Scanner(self._make, self._section.groups)
        self._keep(beacon.host, antenna).announce(beacon.serial, beacon.groups)

    def _keep(self, host: str, antenna: Scanner) -> Scanner:
        if host not in self.antennas and len(self.antennas) >= MAX_HOSTS:
            del self.antennas[min(self.antennas, key=lambda each: self.antennas[each].is_radar)]
        return self.antennas.setdefault(host, antenna)

    def _tell(self, host: str, report: RadarReport) -> list[Message]:
        antenna, origin = self.antennas[host], self._section.protocol
        has_rival = any(other.is_radar for other in self.antennas.values() if other is not antenna)
        if has_rival and report.state is None:
            return []
        readings: list[Reading] = []
        if has_rival:
            readings.append(Reading(Quantity.STATE, self._worst_of_several(), None, origin))
        elif report.state is not None and (state := antenna.state()):
            known = None if state is Operation.UNKNOWN else state
            readings.append(Reading(Quantity.STATE, known, None, origin))
        if has_rival or report.blanked is not None:
            blanked, lasts_s = None if has_rival else report.blanked, self._section.range_stale_after_s
            readings.append(Reading(Quantity.BLANKED_SECTORS, blanked, None, origin, lasts_s=lasts_s))
        ranges = self._range_readings(None if has_rival else antenna, report.ranges_nm is not None)
        name = host or origin
        # A message holds one range at most, so that it can be printed as one line.
        messages: list[Message] = [Accepted(name, (*readings, *ranges[:1]))]
        messages += [Accepted(name, (reading,)) for reading in ranges[1:]]
        if has_rival:
            return [*messages, SEVERAL_RADARS]
        is_half_heard = report.state is not None and antenna.lacks_a_range and antenna.has_repeated
        return [*messages, HALF_HEARD] if is_half_heard else messages

    def _worst_of_several(self) -> Operation | None:
        """Any of them may be ours, and ours may be one that has fallen silent, so it is never standby."""
        states = {antenna.state() for antenna in self.antennas.values()}
        return Operation.TRANSMITTING if Operation.TRANSMITTING in states else None

    def _range_readings(self, antenna: Scanner | None, is_renewed: bool) -> list[Reading]:
        """Each range has an origin of its own, and the monitor takes the one with the worst pulse.

        They are told together and lapse together, so that the milder is never left standing alone.
        """
        ranges_nm, age_s = antenna.ranges() if antenna else ({}, 0.0)
        lasts_s = self._section.range_stale_after_s - age_s
        before, self._ranges_nm = self._ranges_nm, ranges_nm if lasts_s > 0 else {}
        if before == self._ranges_nm and not is_renewed:
            return []
        told: dict[str, float | None] = {**self._ranges_nm}
        told |= {origin: None for origin in before if origin not in told}
        return [
            Reading(Quantity.RANGE, value, None, origin, lasts_s=lasts_s) for origin, value in told.items()
        ]
