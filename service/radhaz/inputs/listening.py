"""Reading equipment that talks unasked."""

from radhaz.inputs.sink import Sink
from radhaz.links.opening import open_link
from radhaz.ship.tables.inputs.base import InputSection


async def listen(section: InputSection, sink: Sink) -> None:
    """One connection, on which nothing is sent, until it fails with OSError."""
    async with open_link(section.url) as link:
        await link.forward(sink.received, section.patience_s)
