"""What all the checks look at: the truth, and the computer's public documents."""

from collections import Counter

MARGIN = 1.05
"""On a ratio or a radius, for the sensors' last digits."""


class BreachError(AssertionError):
    def __init__(self, invariant, text):
        super().__init__(f"{invariant}: {text}")
        self.invariant = invariant


def sounds(alert):
    return alert["priority"] != "caution" and alert["state"] not in ("normal", "rectified")


class Watch:
    def __init__(self, voyage):
        self.voyage, self.plan, self.world = voyage, voyage.plan, voyage.world
        self.computer, self.knowledge, self.truth = voyage.computer, voyage.knowledge, voyage.truth
        self.tried = Counter()
        """How often each invariant had something to hold: a check that is never reached proves nothing."""
        self.shown = self.before = self.computer.state()
        self.has_sounded = False
        """Whether an alarm or warning has been announced between `before` and `shown`."""
        self.scene = None
        self.disturbed_at_s = 0.0
        """The last start or reload."""

    def look(self):
        self.before, self.shown = self.shown, self.computer.state()
        news = self.computer.news(self.world.now_s)
        self.has_sounded = any(each["event"] == "alert" and sounds(each) for each in news)
        self.scene = self.truth.present()

    def require(self, invariant, holds, text):
        self.tried[invariant] += 1
        if not holds:
            raise BreachError(invariant, text)

    @property
    def placed_areas(self):
        """All but those that have rolled out of sight."""
        is_hidden = self.knowledge.motion_is_hidden
        return [area for area in self.plan.areas if not (is_hidden and area.get("frame") == "level")]

    @property
    def is_past_the_start(self):
        """Until then an alert waits for the inputs that it rests on, and those of the last run stand."""
        longest_s = max(each["stale_after_s"] for each in self.plan.inputs)
        return self.world.now_s - self.disturbed_at_s > max(2 * longest_s, 10)

    @property
    def is_all_fresh(self):
        voyage = self.voyage
        return self.is_past_the_start and all(
            each.said and voyage.has_heard(each, 7) for each in voyage.talkers
        )
