"""Which entries of a log or a capture an input would have received."""

from functools import lru_cache
from ipaddress import ip_address

from radhaz.protocols.datagrams import route
from radhaz.protocols.logs.entry import Flow
from radhaz.ship.tables.inputs.networks import RadarInput
from radhaz.ship.tables.inputs.protocols import Input
from radhaz.ship.tables.urls import Endpoint, TcpUrl, UdpUrl, parse_url

SHARING_LOGS = ("nmea", "nmea2000", "signalk")
"""The protocols that loggers write into one file, a message to a line."""

_AS_ON_THE_WIRE = ("nmea", "nmea2000", "rigctld", "rotctld", "icom", "seatel", "openamip")
"""The other decoders are given what a driver has made of the conversation."""


def can_be_captured(section: Input) -> bool:
    return isinstance(section, RadarInput) or section.protocol in _AS_ON_THE_WIRE


def receives(section: Input, flow: Flow) -> bool:
    """Whether the input's URL names this flow. A radar's decoder picks its own groups."""
    if isinstance(section, RadarInput):
        return flow.transport == "udp"
    return can_be_captured(section) and _names(section.url, flow)


def sender_of(flow: Flow, section: Input) -> str:
    """As the input's link would give it. TCP gives no address, but two connections must be kept apart."""
    if isinstance(section, RadarInput):
        return route_of(flow)
    return written(flow.source) if flow.transport == "udp" else f"to port {flow.destination.port}"


def route_of(flow: Flow) -> str:
    return route(written(flow.source), written(flow.destination))


def url_of(flow: Flow) -> str:
    """That of an input which would receive it."""
    if flow.transport == "tcp":
        return f"tcp://{_bracketed(flow.source)}"
    place = flow.destination
    if not place.is_multicast:
        place = Endpoint("::" if ":" in place.host else "0.0.0.0", place.port)
    return f"udp://{_bracketed(place)}"


def written(place: Endpoint) -> str:
    return f"{place.host}:{place.port}"


def _bracketed(place: Endpoint) -> str:
    return f"[{place.host}]:{place.port}" if ":" in place.host else written(place)


@lru_cache(maxsize=4096)
def _names(text: str, flow: Flow) -> bool:
    try:
        url = parse_url(text)
    except ValueError:
        return False
    if isinstance(url, UdpUrl) and flow.transport == "udp":
        return any(_is_at(place, flow.destination) for place in (url.endpoint, *url.also))
    return isinstance(url, TcpUrl) and flow.transport == "tcp" and _is_at(url.server, flow.source)


def _is_at(named: Endpoint, seen: Endpoint) -> bool:
    """A host's name cannot be looked up ashore, so it matches by its port alone. So does loopback."""
    if named.port != seen.port:
        return False
    try:
        address = ip_address(named.host)
    except ValueError:
        return True
    return address.is_unspecified or address.is_loopback or str(address) == seen.host
