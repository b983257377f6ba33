"""A plain log of time-stamped sentences, given to a pipeline on the log's own clock."""

import re
from collections import Counter, deque
from collections.abc import Iterable

from radhaz.errors import InputError
from radhaz.pipeline.pipeline import GATHER_S, TICK_S, Pipeline
from radhaz.pipeline.replay import Emit, Narrator
from radhaz.pipeline.stimuli import ClockSet, Received, ShipSource, Started, Tick
from radhaz.protocols.decoder import Rejected
from radhaz.protocols.logs import LogLine, log_lines, split_stamp
from radhaz.ship.model import Ship
from radhaz.ship.tables.inputs.nmea import NmeaInput

JITTER_S = 5.0
"""Loggers that merge several ports write lines this far out of order. Further back, the clock was stepped."""
LONGEST_GAP_S = 86_400.0
"""By then everything has run out, so the rest of a gap is taken as a step of the clock."""
MAX_LINES_BEFORE_A_STAMP = 1000
MAX_BYTES_BEFORE_A_STAMP = 4096
"""Of each such line, since they wait in memory for the first stamp."""

_LAST_STAMP_S = 2e11
"""In the year 8307; ticks after it must still have a date."""
_GAP_TICK_SHARE = 0.25
_FIRST_WORD = re.compile(rb"([\w-]{1,64})[ \t,;:]+")


class LogReplay:
    def __init__(self, ship: Ship, source: ShipSource, emit: Emit) -> None:
        self.remarks: Counter[str] = Counter()
        """What the user should know about this replay, and how often it came up."""
        self._ship = ship
        self._source = source
        self._narrator = Narrator(emit)
        self._every_input = {section.id.encode(): section.id for section in ship.inputs}
        self._nmea_inputs = [section.id for section in ship.inputs if isinstance(section, NmeaInput)]
        # Until all values are stale and all holds have run out, a silence is watched as closely as live.
        self._settled_s = (
            ship.alarms.hold_s + max((each.stale_after_s for each in ship.inputs), default=0) + 1
        )
        self._line_s = self._ticked_s = 0.0
        self._tick_due_s = TICK_S

    def play(self, chunks: Iterable[bytes]) -> None:
        """Raises InputError if no line has a time stamp."""
        pipeline = None
        waiting: deque[tuple[list[str], bytes]] = deque(maxlen=MAX_LINES_BEFORE_A_STAMP)
        for line in log_lines(chunks):
            if isinstance(line, Rejected) or (
                pipeline is None and line.time_s is None and len(line.rest) > MAX_BYTES_BEFORE_A_STAMP
            ):
                self.remarks["lines were too long, and were skipped"] += 1
                continue
            inputs, (time_s, rest) = self._addressed(line)
            waiting.append((inputs, rest))
            if time_s is None or not 0 <= time_s < _LAST_STAMP_S:
                self.remarks["lines have no time stamp, and took that of the line before"] += 1
            elif pipeline is None:
                pipeline = Pipeline(self._ship, Started(0.0, time_s, self._source), self._narrator)
            else:
                self._advance(pipeline, time_s)
            while pipeline is not None and waiting:
                self._deliver(pipeline, *waiting.popleft())
        if pipeline is None:
            raise InputError("no line starts with a time stamp, such as 2026-03-02T10:15:00Z")
        pipeline.apply(Tick(self._line_s))
        for name, tally in pipeline.tallies.items():
            for reason, count in tally.rejected.items():
                self.remarks[f"sentences were rejected by input {name}: {reason}"] = count

    def _addressed(self, line: LogLine) -> tuple[list[str], LogLine]:
        """A line may name its input in a word before or after the stamp."""
        word = _FIRST_WORD.match(line.rest)
        if word is None or word[1] not in self._every_input:
            if not self._nmea_inputs:
                self.remarks["lines name no input, and the ship file has no NMEA input to take them"] += 1
            return self._nmea_inputs, line
        rest = line.rest[word.end() :]
        return [self._every_input[word[1]]], split_stamp(rest) if line.time_s is None else line._replace(
            rest=rest
        )

    def _advance(self, pipeline: Pipeline, time_s: float) -> None:
        passed_s = time_s - pipeline.epoch_s - self._line_s
        at_s = round(self._line_s + min(max(passed_s, 0.0), LONGEST_GAP_S), 6)
        while self._tick_due_s < at_s:
            self._ticked_s = self._tick_due_s
            pipeline.apply(Tick(self._ticked_s))
            idle_s = self._ticked_s - self._line_s - self._settled_s
            self._tick_due_s += max(TICK_S, _GAP_TICK_SHARE * idle_s)
        self._line_s = at_s
        self._tick_due_s = min(self._tick_due_s, at_s + TICK_S)
        if not -JITTER_S <= passed_s <= LONGEST_GAP_S:
            pipeline.apply(ClockSet(at_s, time_s - at_s))

    def _deliver(self, pipeline: Pipeline, inputs: list[str], sentence: bytes) -> None:
        for name in inputs:
            if pipeline.receive(Received(self._line_s, name, sentence + b"\r\n")):
                self._tick_due_s = min(self._tick_due_s, max(self._line_s, self._ticked_s + GATHER_S))
