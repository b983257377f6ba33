"""How a datagram's two ends reach a decoder, and what a decoder's package can say of unknown traffic."""

from typing import Any, NamedTuple


class Found(NamedTuple):
    """Equipment that was recognised in a capture or a log."""

    description: str
    table: dict[str, Any]
    """The keys of an [[input]] that would read it."""


def route(source: str, destination: str) -> str:
    """The `sender` of a datagram whose destination matters. Each end is `address:port`."""
    return f"{source}>{destination}"


def ends_of(sender: str) -> tuple[str, str]:
    """The source's address without its port, and the destination. Either is empty if it was not given."""
    source, _, destination = sender.partition(">")
    return source.rpartition(":")[0] or source, destination
