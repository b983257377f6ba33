"""What must always hold, as docs/developers/testing.md lists it. Each check raises `BreachError`."""

from voyages.invariants import alerts, continuity, lights
from voyages.invariants.watch import Watch


class Invariants:
    def __init__(self, voyage):
        self._watch = watch = Watch(voyage)
        self._holds, self._quiet = continuity.Holds(watch), alerts.Quiet(watch)
        self.tried, self.memory_s = watch.tried, self._quiet.memory_s

    def check(self):
        """After each second, and each command."""
        self._watch.look()
        self._check_the_present()

    def check_continuity(self, down_s):
        """After a reload or a restart."""
        watch = self._watch
        watch.disturbed_at_s = watch.world.now_s
        watch.look()
        continuity.nothing_looks_safer(watch, down_s)
        self._check_the_present()

    def check_twin(self, twin):
        continuity.twin_shows_the_same(self._watch, twin)

    def _check_the_present(self):
        continuity.nothing_is_dropped_unheard(self._watch)
        lights.no_false_green(self._watch)
        lights.no_figure_too_low(self._watch)
        self._holds.check()
        alerts.red_is_announced(self._watch)
        self._quiet.check()
