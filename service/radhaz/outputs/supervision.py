"""Telling the crew that a panel or lamp has stopped working, but not of a reconnection."""

from radhaz.outputs.output import Control

PATIENCE_S = 5.0

_FALSE_GREEN = "the lamp may be showing a false green"


def false_green(cause: str) -> str:
    """The trouble of a lamp that answers, but not as it should. One that is silent has lost its lease."""
    return f"{_FALSE_GREEN}, since {cause}"


class Supervision:
    def __init__(self, output_id: str, control: Control) -> None:
        self.trouble: str | None = "it does not answer"
        """What is wrong now. It starts so, since nothing has yet shown that the output works."""
        self._output_id = output_id
        self._control = control
        self._troubled_since_s: float | None = None
        self._reported: str | None = None

    def failed(self, cause: str) -> None:
        self.trouble = cause

    def excuse(self) -> None:
        """It cannot be reached through no fault of its own, so its time starts anew."""
        self._troubled_since_s = None

    def check(self, now_s: float, *, at_once: bool = False) -> None:
        """`at_once` is for a trouble that has had its time already.

        The finding is repeated, since a reload may have dropped it, or left another output's standing.
        """
        if self.trouble is None:
            self._troubled_since_s = self._reported = None
            self._control.fault(self._output_id, None)
            return
        if self._troubled_since_s is None:
            self._troubled_since_s = now_s
        if at_once or now_s - self._troubled_since_s >= PATIENCE_S:
            if _FALSE_GREEN in self.trouble and _FALSE_GREEN not in (self._reported or ""):
                # An alert keeps its first cause, and this one must not stay behind a lesser.
                self._control.fault(self._output_id, None)
                self._reported = None
            self._reported = self._reported or self.trouble
            self._control.fault(self._output_id, self._reported)
