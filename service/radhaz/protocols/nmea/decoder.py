"""From the bytes of an NMEA input to readings."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from radhaz.monitor.sensing.readings import Quantity, Reading
from radhaz.protocols.decoder import Accepted, Message, Rejected
from radhaz.protocols.lines import MAX_SENDERS
from radhaz.protocols.mounting import as_mounted
from radhaz.protocols.nmea import attitude, navigation, transmitters
from radhaz.protocols.nmea.envelope import NO_CHECKSUM, TSS1, Sentence, SentenceFramer, unwrap
from radhaz.protocols.nmea.fields import Fields
from radhaz.protocols.nmea.transducers import Transducers
from radhaz.protocols.soundness import UnsoundError
from radhaz.ship.tables.inputs.nmea import NmeaInput

_Reader = Callable[[Fields], list[Reading]]

# By a standard sentence's last three letters, or a maker's whole address.
_READERS: dict[str, _Reader] = {
    "HDT": navigation.read_hdt,
    "THS": navigation.read_ths,
    "HDG": navigation.read_hdg,
    "RMC": navigation.read_rmc,
    "GGA": navigation.read_gga,
    "GLL": navigation.read_gll,
    "HRM": attitude.read_hrm,
    "PRDID": attitude.read_prdid,
    "PHTRO": attitude.read_phtro,
    "PFEC": attitude.read_pfec,
    "PRHZ": transmitters.read_prhz,
    "RSD": transmitters.read_rsd,
    "FSI": transmitters.read_fsi,
}
_ABOUT_THEIR_TALKER = ("RSD", "FSI")
_REMEMBERED = 512
"""Most equipment says the same thing every second, so this many recent sentences are not read again."""


@dataclass(slots=True)
class _Past:
    """What one piece of equipment's earlier sentences of one address mean for its next."""

    sends_checksums: bool = False
    seapath: attitude.Seapath = field(default_factory=attitude.Seapath)


class NmeaDecoder:
    def __init__(self, section: NmeaInput) -> None:
        self.short_checksums = 0
        """How many sentences had a right checksum of one digit."""
        self._section = section
        self._framer = SentenceFramer()
        self._readers = _READERS | {
            "XDR": Transducers(section.transducers).read,
            "PASHR": lambda fields: attitude.read_pashr(fields, section.pashr_valid_status),
        }
        pins = {
            Quantity.ROLL: section.talker,
            Quantity.PITCH: section.talker,
            Quantity.HEADING: section.heading_talker,
        }
        self._pins = {quantity: talker.upper() for quantity, talker in pins.items() if talker}
        self._subjects = {talker.upper(): subject for talker, subject in section.transmitters.items()}
        self._past = lru_cache(maxsize=16 * MAX_SENDERS)(lambda origin: _Past())
        self._unwrap = lru_cache(maxsize=_REMEMBERED)(unwrap)
        self._recall = lru_cache(maxsize=_REMEMBERED)(self._interpret)

    def feed(self, data: bytes, sender: str = "") -> list[Message]:
        messages: list[Message] = []
        host = sender.rpartition(":")[0]
        for line in self._framer.feed(data, sender):
            for found in (line,) if isinstance(line, Rejected) else self._unwrap(line):
                messages += (found,) if isinstance(found, Rejected) else self._decode(found, host)
        return messages

    def reset(self) -> None:
        """A sensor that called itself invalid stays so: a new connection has not mended it."""
        self._framer.reset()

    def _decode(self, sentence: Sentence, host: str) -> tuple[Message, ...]:
        address = sentence.address
        # Not the sender's port, which changes whenever it restarts.
        equipment = sentence.source or host
        origin = f"{equipment}/{address}" if equipment else address
        if not self._is_checked_enough(sentence, origin):
            return (NO_CHECKSUM,)
        # What a PSXN means depends on the one before it.
        return (self._interpret if address == "PSXN" else self._recall)(sentence, host, origin)

    def _interpret(self, sentence: Sentence, host: str, origin: str) -> tuple[Message, ...]:
        address = sentence.address
        is_standard = len(address) == 5 and address[0] != "P"
        kind = address[2:] if is_standard else address
        try:
            readings = self._read(kind, sentence.body, origin)
        except UnsoundError as error:
            salvage = (self._accept(error.salvage, origin),) if error.salvage else ()
            return *salvage, Rejected(error.reason)
        if readings and (self._pins or self._subjects):
            names = (sentence.source.upper(), host.upper(), address, address[:2] if is_standard else "")
            readings = self._chosen(readings, kind, names)
        return (self._accept(readings, origin),)

    def _accept(self, readings: Iterable[Reading], origin: str) -> Accepted:
        return Accepted(
            origin,
            tuple(
                as_mounted(Reading(quantity, value, subject, origin), self._section)
                for quantity, value, subject, *_ in readings
            ),
        )

    def _is_checked_enough(self, sentence: Sentence, origin: str) -> bool:
        """Once a sentence has come with a checksum, one without has been cut short, whatever is allowed."""
        if sentence.checksum_digits == 1:
            self.short_checksums += 1
        if not self._section.allow_missing_checksum:
            return sentence.checksum_digits > 0
        past = self._past(origin)
        past.sends_checksums |= sentence.checksum_digits > 0
        return sentence.checksum_digits > 0 or not past.sends_checksums

    def _read(self, kind: str, body: str, origin: str) -> list[Reading]:
        if kind == TSS1 and body.startswith(":"):
            return attitude.read_tss1(body)
        reader = self._past(origin).seapath.read if kind == "PSXN" else self._readers.get(kind)
        return reader(Fields.parse(body)) if reader else []

    def _chosen(self, readings: list[Reading], kind: str, names: tuple[str, ...]) -> list[Reading]:
        """Apply what the ship file says of talkers. `names` are this one's, the most particular first."""
        if kind in _ABOUT_THEIR_TALKER and self._subjects:
            subject = next((self._subjects[name] for name in names if name in self._subjects), None)
            return [reading._replace(subject=subject) for reading in readings] if subject else []
        return [
            each for each in readings if each.quantity not in self._pins or self._pins[each.quantity] in names
        ]
