"""What a person can ask of the monitor, and what it answers."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from radhaz.alerts.life_cycle import Trigger

MAX_HOURS = 720
"""Of a tag-out."""


class Action(StrEnum):
    ACTIVATE = "activate"
    DEACTIVATE = "deactivate"
    SECURE = "secure"
    RESTRICT = "restrict"
    RELEASE = "release"
    ACKNOWLEDGE = "acknowledge"
    SILENCE = "silence"
    TRANSFER = "transfer"
    """Only an alarm panel can take over responsibility for an alert."""


TRIGGERS = {
    Action.ACKNOWLEDGE: Trigger.ACKNOWLEDGE,
    Action.SILENCE: Trigger.SILENCE,
    Action.TRANSFER: Trigger.TRANSFER,
}
"""The actions whose target is an alert."""


@dataclass(frozen=True, slots=True)
class Command:
    action: Action
    target: str
    """The id of an area, activity, transmitter or alert. Areas and activities never share an id."""
    by: str
    via: str
    """`mqtt`, `http`, or the id of the panel."""
    power_w: float | None = None
    """For `restrict`."""
    hours: float | None = None
    """How long a tag-out lasts if no input confirms it. Without it, as the ship file says."""


@dataclass(frozen=True, slots=True)
class Answer:
    accepted: bool
    message: str
    secure_first: tuple[str, ...] = ()
    rests_on: tuple[str, ...] = ()
    """The sets whose tag-outs the work relies on, although no input confirms them."""

    def document(self) -> dict[str, Any]:
        return {
            "accepted": self.accepted,
            "message": self.message,
            "secure_first": list(self.secure_first),
            "rests_on": list(self.rests_on),
        }


def no_such(kind: str, name: str) -> Answer:
    return Answer(False, f"There is no {kind} {name!r}.")
