"""The decoder for each device's input."""

from radhaz.protocols.decoder import Decoder
from radhaz.protocols.devices.contacts import ContactDecoder
from radhaz.protocols.devices.icom import IcomDecoder
from radhaz.protocols.devices.mqtt import MqttDecoder
from radhaz.protocols.devices.openamip import OpenAmipDecoder
from radhaz.protocols.devices.rigctld import RigctldDecoder
from radhaz.protocols.devices.rotctld import RotctldDecoder
from radhaz.protocols.devices.seatel import SeaTelDecoder
from radhaz.protocols.devices.signalk import SignalKDecoder
from radhaz.protocols.devices.signalk_radar import SignalKRadarDecoder
from radhaz.ship.tables.inputs.devices import DeviceInput


def device_decoder(section: DeviceInput) -> Decoder:
    match section.protocol:
        case "rigctld":
            return RigctldDecoder(section)
        case "icom":
            return IcomDecoder(section)
        case "serial-contacts" | "gpio" | "modbus":
            return ContactDecoder(section)
        case "signalk":
            return SignalKDecoder(section)
        case "signalk-radar":
            return SignalKRadarDecoder()
        case "seatel":
            return SeaTelDecoder()
        case "openamip":
            return OpenAmipDecoder()
        case "rotctld":
            return RotctldDecoder(section)
        case "mqtt":
            return MqttDecoder(section)
