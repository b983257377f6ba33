"""The driver for each device's input. A rare library is imported only for a ship that needs it."""

from functools import partial

from radhaz.inputs.devices.contacts import watch
from radhaz.inputs.devices.gpio import open_gpio
from radhaz.inputs.devices.mqtt import subscribe
from radhaz.inputs.devices.polling import poll
from radhaz.inputs.devices.signalk import poll_radar, stream
from radhaz.inputs.listening import listen
from radhaz.inputs.sink import Driver
from radhaz.protocols.devices import icom, rigctld, rotctld, seatel
from radhaz.ship.tables.inputs.devices import DeviceInput


def device_driver(section: DeviceInput) -> Driver:
    match section.protocol:
        case "rigctld":
            return partial(poll, section, rigctld.dialogue(section))
        case "icom":
            return partial(poll, section, icom.dialogue(section))
        case "rotctld":
            return partial(poll, section, rotctld.dialogue(section))
        case "seatel":
            return partial(poll, section, seatel.DIALOGUE)
        case "openamip":
            return partial(listen, section)
        case "signalk":
            return partial(stream, section)
        case "signalk-radar":
            return partial(poll_radar, section)
        case "mqtt":
            return partial(subscribe, section)
        case "gpio":
            return partial(watch, section, partial(open_gpio, section))
        case "serial-contacts":
            from radhaz.inputs.devices.modem_lines import open_modem_lines

            return partial(watch, section, partial(open_modem_lines, section))
        case "modbus":
            from radhaz.inputs.devices.modbus import open_modbus

            return partial(watch, section, partial(open_modbus, section))
