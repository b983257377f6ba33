"""What the [[input]] tables of polled equipment share."""

from collections.abc import Iterator

from pydantic import AfterValidator, Field

from radhaz.ship.tables.inputs.base import InputSection
from radhaz.ship.tables.section import Conflict
from radhaz.ship.tables.urls import Url, parse_url


def link_of(*kinds: type[Url], example: str) -> AfterValidator:
    """A validator for a `url` that only some kinds of link can serve."""

    def check(text: str) -> str:
        if not text.lower().startswith(("serial://", "tcp://")) or not isinstance(parse_url(text), kinds):
            raise ValueError(f"must be like {example}")
        return text

    return AfterValidator(check)


class PolledInput(InputSection):
    poll_s: float = Field(0.2, ge=0.01, le=60)
    """The pause between one round of queries and the next."""

    def conflicts(self) -> Iterator[Conflict]:
        yield from super().conflicts()
        if 2 * self.poll_s > self.stale_after_s:
            cause = "must be at least twice poll_s, or values would go stale between polls"
            yield Conflict("stale_after_s", f"{cause}: {2 * self.poll_s:g} or more")
