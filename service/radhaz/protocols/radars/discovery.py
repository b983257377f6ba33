"""Which radars a capture holds, and the [[input]] that would read each."""

from typing import Any

from radhaz.protocols.datagrams import Found, ends_of
from radhaz.protocols.radars.decoder import RadarLanDecoder
from radhaz.protocols.radars.groups import MAKES
from radhaz.ship.tables.inputs.networks import GarminInput, NavicoInput, RaymarineInput
from radhaz.ship.tables.urls import parse_endpoint


class RadarDiscovery:
    def __init__(self) -> None:
        sections = (
            NavicoInput(id="radar", protocol="navico"),
            GarminInput(id="radar", protocol="garmin"),
            RaymarineInput(id="radar", protocol="raymarine"),
        )
        self._decoders = {section.protocol: RadarLanDecoder(section) for section in sections}

    def feed(self, data: bytes, sender: str = "") -> None:
        """Only what was multicast counts, since the daemon would hear nothing else."""
        for protocol, decoder in self._decoders.items():
            if data.startswith(MAKES[protocol].prefixes) and _is_group(ends_of(sender)[1]):
                decoder.feed(data, sender)

    def found(self) -> list[Found]:
        found = []
        for protocol, decoder in self._decoders.items():
            radars = {host: antenna for host, antenna in decoder.antennas.items() if antenna.is_radar}
            for host, antenna in radars.items():
                table: dict[str, Any] = {"protocol": protocol}
                if groups := antenna.groups:
                    also = f"?also={','.join(groups[1:])}" if groups[1:] else ""
                    table["url"] = f"udp://{groups[0]}{also}"
                if len(radars) > 1:
                    table["radar"] = host
                kind = "dual-range radar" if len(groups) > 1 else "radar"
                serial = (
                    f", serial number {antenna.serial}" if protocol == "navico" and antenna.serial else ""
                )
                found.append(Found(f"a {MAKES[protocol].name} {kind} at {host}{serial}", table))
        return found


def _is_group(destination: str) -> bool:
    try:
        endpoint = parse_endpoint(destination)
    except ValueError:
        return False
    return endpoint.is_multicast and ":" not in endpoint.host
