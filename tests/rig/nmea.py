"""Feeding the NMEA decoder, and reading off what it tells."""

from radhaz.protocols.catalogue import decoder_for
from radhaz.protocols.decoder import Accepted, Rejected
from radhaz.ship.tables.inputs.nmea import NmeaInput


def nmea_input(url="udp://127.0.0.1:10110", **keys):
    return NmeaInput(id="bridge", url=url, **keys)


def decode(data, sender="", **keys):
    return decoder_for(nmea_input(**keys)).feed(data, sender)


def readings(messages):
    return [reading for message in messages if isinstance(message, Accepted) for reading in message.readings]


def told(messages):
    """The last value of each quantity."""
    return {reading.quantity.value: reading.value for reading in readings(messages)}


def reasons(messages):
    return [message.reason for message in messages if isinstance(message, Rejected)]
