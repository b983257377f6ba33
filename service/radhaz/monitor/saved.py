"""What the monitor carries over a restart."""

import re
from itertools import pairwise
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from radhaz.alerts.alert import LAST_ESCALATION, LAST_REVISION, Alert, AlertState
from radhaz.errors import InputError
from radhaz.hazard.dose.meter import Trace
from radhaz.physics.limits.criteria import Effect
from radhaz.physics.span import Span
from radhaz.ship.checks.problems import escaped
from radhaz.ship.tables.section import ID_PATTERN

_AVERAGING_S = Span(0.001, 86_400.0)
_MOST_SECONDS = 1e10
_MOST_RATIO_SECONDS = 1e60
"""Far above any that the ship file's bounds allow, and far below what would overflow in a sum."""


def _is_open_alert(alert: Alert) -> bool:
    """Its id goes into a topic, and its numbers into fields of fixed width."""
    return (
        alert.state is not AlertState.NORMAL
        and re.fullmatch(ID_PATTERN, alert.id) is not None
        and len(alert.id) <= 100
        and 0 < alert.number <= 9_999_999
        and 0 < alert.instance <= 999_999
        and 0 < alert.revision <= LAST_REVISION
        and 0 <= alert.escalation <= LAST_ESCALATION
    )


def _is_rolling_mean(trace: Trace) -> bool:
    """What was taken since a moment can only grow with its age: anything else would hide a dose."""
    knots = (_MOST_SECONDS, _MOST_RATIO_SECONDS), *trace.knots, (0.0, 0.0)
    return (
        Effect(trace.effect).is_averaged
        and _AVERAGING_S.holds(trace.averaging_s)
        and len(trace.knots) > 0
        and all(older[0] >= newer[0] and older[1] >= newer[1] for older, newer in pairwise(knots))
    )


class Saved(BaseModel):
    """It holds no time of day and no reading of a clock, so it means the same after a reboot."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    activities: dict[str, str] = {}
    """Who started each."""
    secured: dict[str, str] = {}
    """Who secured each."""
    alerts: tuple[Alert, ...] = ()
    doses: dict[str, tuple[Trace, ...]] = {}

    def document(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    @classmethod
    def from_document(cls, document: object) -> Self:
        """Raises InputError."""
        try:
            return cls.model_validate(document)
        except ValidationError as error:
            first = error.errors()[0]
            place = escaped(".".join(map(str, first["loc"]))[:200]) or "as a whole"
            raise InputError(f"the saved state is damaged ({place}): {escaped(first['msg'][:200])}") from None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not all(map(_is_open_alert, self.alerts)):
            raise ValueError("an alert is over, or has an id or number that none can have")
        if not all(_is_rolling_mean(trace) for traces in self.doses.values() for trace in traces):
            raise ValueError("a dose is not a rolling mean")
        return self
