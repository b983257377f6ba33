"""What the [[input]] tables of polled equipment share."""

from collections.abc import Iterator

from pydantic import Field

from radhaz.ship.tables.inputs.base import InputSection
from radhaz.ship.tables.section import Conflict


class PolledInput(InputSection):
    poll_s: float = Field(0.2, ge=0.01, le=60)
    """The pause between one round of queries and the next."""

    def conflicts(self) -> Iterator[Conflict]:
        yield from super().conflicts()
        if 2 * self.poll_s > self.stale_after_s:
            cause = "must be at least twice poll_s, or values would go stale between polls"
            yield Conflict("stale_after_s", f"{cause}: {2 * self.poll_s:g} or more")
