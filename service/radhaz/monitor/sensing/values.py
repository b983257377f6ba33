"""One value, as its sources report it, for as long as their reports are fresh."""

import math
from typing import Any, NamedTuple

from radhaz.monitor.sensing.agreement import Rule
from radhaz.monitor.sensing.readings import Quantity, Value

MAX_SOURCES = 16
"""Of one value at a time. Past it, the source that was heard longest ago is forgotten."""


class Source(NamedTuple):
    input_id: str
    origin: str


class Report(NamedTuple):
    value: Value
    fresh_until_s: float


class ReportedValue:
    def __init__(self, subject: str | None, quantity: Quantity, rule: Rule) -> None:
        self.subject = subject
        self.quantity = quantity
        self.rule = rule
        self.value: Any = None
        """None while it is unknown."""
        self.last: Any = None
        """`value`, or what it was when its sources fell silent."""
        self.last_input: str | None = None
        """The input that spoke last. None until one has."""
        self.heard_at_s: float | None = None
        self._reports: dict[Source, Report] = {}

    @property
    def is_lost(self) -> bool:
        return self.value is None and self.last is not None

    @property
    def fresh_until_s(self) -> float:
        """When the first of its reports goes stale."""
        return min((report.fresh_until_s for report in self._reports.values()), default=math.inf)

    def tell(self, source: Source, value: Value, now_s: float, stale_after_s: float) -> bool:
        """Like the methods below, it returns whether that changed anything."""
        before = self._reports.pop(source, None)
        if len(self._reports) >= MAX_SOURCES:
            del self._reports[next(iter(self._reports))]
        self._reports[source] = Report(value, now_s + stale_after_s)
        self.last_input, self.heard_at_s = source.input_id, now_s
        is_repeat = before is not None and before.value == value == self.last
        return not is_repeat and self._settle()

    def withdraw(self, source: Source, *, forget: bool) -> bool:
        """With `forget`, the value is simply no longer given; without, it is lost."""
        if self._reports.pop(source, None) is None:
            return False
        if forget:
            self.last = None
        return self._settle() or forget

    def expire(self, now_s: float) -> bool:
        self._reports = {
            source: report for source, report in self._reports.items() if now_s <= report.fresh_until_s
        }
        return self._settle()

    def take_over(self, old: "ReportedValue", inputs: set[str]) -> None:
        """After a reload: keep what came from the inputs that may still say it."""
        self._reports = {
            source: report for source, report in old._reports.items() if source.input_id in inputs
        }
        if old.last_input in inputs:
            self.last, self.last_input, self.heard_at_s = old.last, old.last_input, old.heard_at_s
        self._settle()

    def _settle(self) -> bool:
        before = self.value, self.last
        values = [report.value for report in self._reports.values()]
        if values:
            self.value = self.last = values[0] if len(values) == 1 else self.rule(values)
        else:
            self.value = None
        return (self.value, self.last) != before
