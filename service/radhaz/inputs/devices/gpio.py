"""Contacts on Linux GPIO lines. They are only ever requested as inputs."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import timedelta
from typing import TYPE_CHECKING

from radhaz.inputs.devices.contacts import Sampler
from radhaz.protocols.devices.contacts import Line, Sample
from radhaz.ship.tables.inputs.contacts import GpioContacts

if TYPE_CHECKING:
    import gpiod

_DEBOUNCE = timedelta(milliseconds=5)
"""Longer than a relay bounces, and shorter than any keying."""
_EVENTS_IN_A_READ = 64
_READS = 16
"""The kernel holds at most 1024 events."""


@asynccontextmanager
async def open_gpio(section: GpioContacts) -> AsyncIterator[Sampler]:
    offsets = sorted({contact.line for contact in section.contacts})
    edges: dict[Line, int] = dict.fromkeys(offsets, 0)

    # A chip on I²C or USB makes each call wait for its bus.
    with await asyncio.to_thread(_request, section, offsets) as request:

        def sample() -> Sample:
            levels = zip(offsets, request.get_values(offsets), strict=True)
            closed: dict[Line, bool] = {offset: bool(level.value) for offset, level in levels}
            for _ in range(_READS):
                if not request.wait_edge_events(0):
                    break
                # The sequence number counts a line's edges, even those that the kernel had no room for.
                events = request.read_edge_events(_EVENTS_IN_A_READ)
                edges.update((event.line_offset, event.line_seqno) for event in events)
            return Sample(closed, dict(edges))

        yield lambda: asyncio.to_thread(sample)


def _request(section: GpioContacts, offsets: list[int]) -> "gpiod.LineRequest":
    try:
        import gpiod
        from gpiod.line import Bias, Direction, Edge
    except ImportError:
        raise OSError("GPIO needs the gpiod package: install radhaz[gpio]") from None
    is_low = section.closed_level == "low"
    settings = gpiod.LineSettings(
        direction=Direction.INPUT,
        edge_detection=Edge.BOTH,
        bias=Bias.PULL_UP if is_low else Bias.PULL_DOWN,
        active_low=is_low,
        debounce_period=_DEBOUNCE,
    )
    try:
        return gpiod.request_lines(section.chip, {tuple(offsets): settings}, consumer="radhaz")
    except ValueError as error:
        raise OSError(f"{section.chip} refuses lines {offsets}: {error}") from None
    except OSError as error:
        error.filename = section.chip
        raise
