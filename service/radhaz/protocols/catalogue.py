"""The decoder for each input."""

from radhaz.protocols.decoder import Decoder
from radhaz.protocols.nmea.decoder import NmeaDecoder
from radhaz.ship.tables.inputs.networks import RadarInput
from radhaz.ship.tables.inputs.nmea import NmeaInput
from radhaz.ship.tables.inputs.nmea2000 import Nmea2000Input
from radhaz.ship.tables.inputs.protocols import Input
from radhaz.ship.tables.inputs.snmp import SnmpInput


def decoder_for(section: Input) -> Decoder:
    if isinstance(section, NmeaInput):
        return NmeaDecoder(section)
    # Many ships have none of the rest, so each is imported only when it is wanted.
    if isinstance(section, Nmea2000Input):
        from radhaz.protocols.nmea2000.decoder import Nmea2000Decoder

        return Nmea2000Decoder(section)
    if isinstance(section, RadarInput):
        from radhaz.protocols.radars.decoder import RadarLanDecoder

        return RadarLanDecoder(section)
    if isinstance(section, SnmpInput):
        from radhaz.protocols.devices.snmp import SnmpDecoder

        return SnmpDecoder(section)
    from radhaz.protocols.devices.catalogue import device_decoder

    return device_decoder(section)
