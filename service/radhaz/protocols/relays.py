"""What to publish so that an MQTT relay is on for a few seconds, or off."""

import json
from typing import NamedTuple

from radhaz.ship.tables.outputs import MqttOutput, RelayOutput, ShellyOutput, TasmotaOutput

LEASE_S = 3
"""How long a relay stays on after it was last told to."""

Publication = tuple[str, str]
"""A topic and a payload."""


class Relay(NamedTuple):
    on: tuple[Publication, ...]
    off: tuple[Publication, ...]
    reply_topic: str | None = None
    reply_holds: bytes = b""
    """What sets a reply that reports success apart from one that reports an error."""


def relay_for(section: RelayOutput) -> Relay:
    match section:
        case TasmotaOutput(topic=topic, relay=number):
            # PulseTime, in tenths of a second, goes with every ON: a relay that was reset or replaced would
            # otherwise stay on for ever.
            pulse = (f"cmnd/{topic}/PulseTime{number}", str(LEASE_S * 10))
            power = f"cmnd/{topic}/POWER{number}"
            return Relay((pulse, (power, "ON")), ((power, "OFF"),), f"stat/{topic}/RESULT", b'"POWER')
        case ShellyOutput(topic=topic, relay=number):
            source = f"{topic}/radhaz{number}"

            def call(**parameters: object) -> tuple[Publication]:
                request = {
                    "id": 1,
                    "src": source,
                    "method": "Switch.Set",
                    "params": {"id": number} | parameters,
                }
                return ((f"{topic}/rpc", json.dumps(request)),)

            return Relay(call(on=True, toggle_after=LEASE_S), call(on=False), f"{source}/rpc", b'"result"')
        case MqttOutput(topic=topic):
            return Relay(((topic, section.payload_on),), ((topic, section.payload_off),))
