"""Who is on the bus. An address is claimed and can move; a NAME is fixed."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from radhaz.protocols.nmea2000.frames import Packet
from radhaz.protocols.nmea2000.spikes import SpikeFilter
from radhaz.ship.tables.inputs.nmea2000 import BusSource

MAX_DEVICES = 512


@dataclass(slots=True, eq=False)
class Device:
    address: int
    origin: str
    name: str = ""
    """Empty until it has claimed its address in our hearing. We never ask."""
    has_fix: bool = True
    attitudes: SpikeFilter = field(default_factory=SpikeFilter)

    def answers_to(self, pin: BusSource | None) -> bool:
        return pin in (None, self.address, self.name)


class Devices:
    def __init__(self) -> None:
        self._devices: dict[tuple[str, int], Device] = {}
        self._first_bus: str | None = None

    def __iter__(self) -> Iterator[Device]:
        return iter(self._devices.values())

    def sender_of(self, packet: Packet) -> Device:
        key = packet.bus, packet.source
        if key not in self._devices:
            if len(self._devices) >= MAX_DEVICES:
                del self._devices[next(iter(self._devices))]
            if self._first_bus is None:
                self._first_bus = packet.bus
            where = "" if packet.bus == self._first_bus else f" on {packet.bus}"
            self._devices[key] = Device(packet.source, f"source {packet.source}{where}")
        return self._devices[key]

    def claim(self, packet: Packet, name: str) -> None:
        """Whoever loses a contest for an address claims another, and the winner claims it again."""
        for key, device in list(self._devices.items()):
            is_here = key == (packet.bus, packet.source)
            has_moved = device.name == name and not is_here
            is_replaced = is_here and device.name not in ("", name)
            if has_moved or is_replaced:
                del self._devices[key]
        self.sender_of(packet).name = name

    def forget_names(self) -> None:
        """While we were not listening, any address may have changed hands."""
        for device in self:
            device.name, device.attitudes = "", SpikeFilter()
