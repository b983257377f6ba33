"""The [[input]] table of an NMEA 0183 feed."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, field_validator, model_validator

from radhaz.ship.tables.inputs.base import MotionInputSection
from radhaz.ship.tables.section import Id, Reference, Section
from radhaz.ship.tables.urls import LinkUrl

Talker = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_.:-]+$", min_length=2, max_length=45)]
"""A talker id (WI), a sentence's address (WIXDR, PASHR, TSS1), the source in a TAG block (RA0001) or the
IP address of a UDP sender."""


class Transducer(Section):
    name: str = Field(min_length=1, max_length=64)
    """Its name in the XDR sentence, in any case."""
    gives: Literal["elevation_deg", "bearing_deg", "roll_deg", "pitch_deg"]
    """Elevation is above the horizon, and bearing clockwise from the bow."""
    transmitter: Id | None = None
    """The dish whose elevation or bearing it is."""

    @model_validator(mode="after")
    def _only_pointing_has_a_dish(self) -> Self:
        if (self.gives in ("elevation_deg", "bearing_deg")) != (self.transmitter is not None):
            raise ValueError("transmitter is needed for an elevation or a bearing, and only for those")
        return self


class NmeaInput(MotionInputSection):
    protocol: Literal["nmea"] = "nmea"
    """NMEA 0183 or IEC 61162 sentences, and TSS1."""
    url: LinkUrl
    """udp://address:port to listen on, which may be a multicast group; tcp://host:port; or
    serial:///dev/ttyUSB0?baud=4800."""
    allow_missing_checksum: bool = False
    """Accept sentences without a checksum, and TSS1, which never has one. Damage can then go unseen."""
    talker: Talker | None = None
    """Take roll and pitch from this talker alone: a talker id (WI), an address (PASHR), the source in a
    TAG block (IN0001) or the IP address of a UDP sender."""
    heading_talker: Talker | None = None
    """Take the heading from this talker alone, named in any of the same ways."""
    transmitters: dict[Talker, Id] = Field({}, max_length=64)
    """Which transmitter each talker's RSD or FSI is about, as { RA0001 = "x-band" }. Talkers that are
    not listed are then ignored. It is needed where several radars or radios share the input."""
    pashr_valid_status: tuple[Annotated[int, Field(ge=0, le=9)], ...] = Field((), max_length=10)
    """The values of PASHR's last field that mean a sound attitude: [1] for a POS MV, [0] for an SBG.
    Makers disagree, so without this key the field is ignored."""
    transducers: tuple[Transducer, ...] = Field((), max_length=64)
    """XDR transducers to read besides the usual spellings of roll and pitch."""

    @field_validator("transducers")
    @classmethod
    def _names_differ(cls, transducers: tuple[Transducer, ...]) -> tuple[Transducer, ...]:
        if len({each.name.strip().upper() for each in transducers}) < len(transducers):
            raise ValueError("two transducers have the same name")
        return transducers

    def pointing_given(self, transmitter_id: str) -> tuple[str, ...]:
        return tuple(each.gives for each in self.transducers if each.transmitter == transmitter_id)

    def references(self) -> Iterator[Reference]:
        for transmitter_id in self.transmitters.values():
            yield Reference("transmitters", "transmitter", transmitter_id)
        for transducer in self.transducers:
            if transducer.transmitter is not None:
                yield Reference("transducers", "transmitter", transducer.transmitter)
