"""The decoder for each input."""

from radhaz.protocols.decoder import Decoder
from radhaz.protocols.nmea.decoder import NmeaDecoder
from radhaz.ship.tables.inputs.nmea import NmeaInput
from radhaz.ship.tables.inputs.protocols import Input


def decoder_for(section: Input) -> Decoder:
    if isinstance(section, NmeaInput):
        return NmeaDecoder(section)
    from radhaz.protocols.devices.catalogue import device_decoder  # many ships have none

    return device_decoder(section)
