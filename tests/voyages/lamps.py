"""The deck's lamps, driven by the real lease and roster."""

import json

from radhaz.outputs.lamps.lease import Lease
from radhaz.outputs.lamps.roster import Roster

_WATCHDOG_S = 3


class Lamps:
    """They are the awkward kind: each keeps its last order, for as long as any of them gets orders."""

    age_s = 0.0
    """Of the assessment, when a lamp is told of it."""

    def __init__(self):
        self.lit = set()
        """By topic."""
        self._roster = None

    def start(self, ship, down_s):
        saved = self._roster and json.loads(json.dumps(self._roster.document()))
        self._roster = Roster(ship, saved)
        if down_s >= _WATCHDOG_S:
            self.lit.clear()
        self.follow(ship)

    def follow(self, ship):
        self._roster.follow(ship)
        self._outputs, self._lease = ship.outputs, Lease(ship.outputs, self)

    def show(self, snapshot):
        for lamp in self._roster.given_up:
            self.lit.discard(lamp.topic)
            self._roster.note_off(lamp)
        for place in self._lease.due(snapshot):
            (self.lit.add if self._lease.holds(place) else self.lit.discard)(self._outputs[place].topic)
