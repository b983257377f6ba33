"""One seeded voyage, a second at a time."""

import math
import random

from voyages.computer import Computer
from voyages.crew import Crew
from voyages.invariants import Invariants
from voyages.knowledge import TAG_OUT_S, Knowledge, TagOut
from voyages.ships import Plan
from voyages.talker import Kind
from voyages.truth import Truth
from voyages.world import World

VOYAGES_PER_SHIP = 5
"""Seeds in a row share a ship, whose assessors are slow to make."""
STEPS = 130
TWIN_EVERY = 3
"""A twin, for I4, nearly doubles the cost of a voyage."""


class Voyage:
    """`sail` raises `BreachError` at the first invariant that does not hold."""

    def __init__(self, seed):
        self.seed, self.timeline = seed, []
        self.running_s = 0
        """The time, less all that the computer was down."""
        self.chance = random.Random(f"voyage {seed}")
        self.plan = Plan(seed // VOYAGES_PER_SHIP)
        self.talkers = self.plan.talkers + self.plan.strangers
        self.world = World(self.plan.sets, self.chance)
        self.knowledge = Knowledge(self.plan, self.world)
        self.truth = Truth(self.plan, self.world, self.knowledge)
        self.crew = Crew(self, self.chance)
        self.computer = Computer(self.plan)
        self.invariants = Invariants(self)
        self._sound_from_s = dict.fromkeys(self.talkers, 0.0)

    def sail(self):
        self.crew.cast_off()
        for _ in range(STEPS):
            self.step(self.crew.work)
            for order in self.crew.orders():
                order()
        self._come_in()

    def step(self, work=lambda: None):
        world, computer = self.world, self.computer
        world.advance(1)
        self.running_s += 1
        self._mend(world.now_s)
        work()
        world.settle()
        for talker in self.chance.sample(self.talkers, len(self.talkers)):
            if talker.mishap is not None:
                self._sound_from_s[talker] = world.now_s
            for data, sender in talker.talk(world, computer.names):
                computer.receive(world.now_s, talker.input_id, data, sender)
        computer.tick(world.now_s)
        self.knowledge.listen()
        self.truth.follow(computer.started_s)
        self.invariants.check()

    def log(self, text):
        self.timeline.append((self.world.now_s, text))

    def has_heard(self, talker, seconds):
        return self.world.now_s - max(self._sound_from_s[talker], self.computer.started_s) >= seconds

    def may_change_satellite(self, dish):
        """Where the ship file names one, only if an input tells where the dish looks."""
        tellers = self.knowledge.tellers
        is_told = tellers(dish.id, "elevation_deg") and tellers(dish.id, "bearing_deg")
        return "satellite_longitude_deg" not in dish.table or is_told or tellers(dish.id, *dish.choices)

    def permit(self, name, is_on):
        if self._command("activate" if is_on else "deactivate", name):
            (self.knowledge.activities.add if is_on else self.knowledge.activities.discard)(name)
        self.invariants.check()

    def tag_out(self, name, tag_out):
        action, _, more = _order_for(name, tag_out)
        if self._command(action, name, **more):
            self.knowledge.tag_outs[name] = tag_out
        self.invariants.check()

    def release(self, name):
        self._command("release", name)
        self.knowledge.tag_outs.pop(name, None)
        self.invariants.check()

    def answer_alerts(self, action):
        for name in self.computer.state()["alerts"]:
            self.computer.command(self.world.now_s, action, name)
        self.knowledge.has_news_to_hear &= action != "acknowledge"
        self.invariants.check()

    def set_clock(self, error_s):
        self.log(f"the wall clock is set {error_s:+g} s wrong")
        self.computer.set_clock(self.world.now_s, error_s)

    def reload(self, renamed):
        before = self.computer.renamed
        is_taken_up = self.computer.reload(self.world.now_s, renamed)
        self.log(f"reload, {_renaming(before, renamed)}{'' if is_taken_up else ': refused'}")
        if is_taken_up and renamed != before:
            self._reconnect(
                [each for each in self.talkers if self._is_touched(each, before ^ renamed)], self.world.now_s
            )
        self.invariants.check_continuity(0)

    def restart(self, down_s, renamed, reboot=None):
        what = f"reboot {reboot}," if reboot else "restart"
        self.log(f"{what} after {down_s} s, {_renaming(self.computer.renamed, renamed)}")
        self.world.advance(down_s)
        self.world.settle()
        if reboot:
            self.computer.disk.reboot(self.world.now_s, down_s, reboot)
            for tag_out in self.knowledge.tag_outs.values():
                tag_out.may_lapse_early = True
        # A renamed area drops out of the work that covers it, and the crew must hear of that.
        is_work_on = bool(self.computer.state()["activities"])
        self.knowledge.has_news_to_hear |= is_work_on and renamed != self.computer.renamed
        self.computer.start(self.world.now_s, down_s, renamed)
        self._reconnect(self.talkers, self.world.now_s - down_s)
        self.invariants.check_continuity(down_s)

    def _is_touched(self, talker, names):
        return talker.input_id in names or talker.subject in names

    def _reconnect(self, talkers, known_by_s):
        """A freeze that had not shown yet takes its whole detection time again."""
        self.knowledge.forget()
        for talker in talkers:
            talker.connect()
            self._sound_from_s[talker] = self.world.now_s
            mishap = talker.mishap
            if mishap is not None and mishap.kind is Kind.FROZEN and mishap.shows_at_s > known_by_s:
                talker.mishap.shows_at_s = (
                    self.world.now_s + 1 + talker.detection_s(Kind.FROZEN, swinging=False)
                )

    def _command(self, action, target, **more):
        answer = self.computer.command(self.world.now_s, action, target, **more)
        self.log(f"{action} {target} {more or ''}: {answer.message}")
        return answer.accepted

    def _mend(self, by_s):
        for talker in self.talkers:
            if talker.mishap is not None and talker.mishap.until_s <= by_s:
                self.log(f"{talker} is mended")
                if talker.mishap.kind is Kind.CUT:
                    talker.connect()
                talker.mishap, talker.said = None, {}

    def _come_in(self):
        """Everything is mended and put in order. What is shown then must owe nothing to the past."""
        self._mend(math.inf)
        self.step()
        tag_outs, now_s = self.knowledge.tag_outs, self.world.now_s
        for name, tag_out in list(tag_outs.items()):
            if not self.crew.is_careful:
                self.release(name)
                self.tag_out(name, TagOut(tag_out.power_w, TAG_OUT_S, now_s))
        self.answer_alerts("acknowledge")
        for _ in range(self.invariants.memory_s + 2):
            self.step()
        if self.seed % TWIN_EVERY == 0:
            orders = [("activate", name, {}) for name in sorted(self.knowledge.activities)]
            orders += [_order_for(name, tag_out) for name, tag_out in tag_outs.items()]
            self.chance.shuffle(orders)
            self.log(f"a twin that heard the same was given only these, at {now_s:.0f} s: {orders[::-1]}")
            self.invariants.check_twin(self.computer.twin(now_s, orders).state())


def _order_for(name, tag_out):
    more = {} if tag_out.lasts_s == TAG_OUT_S else {"hours": tag_out.lasts_s / 3600}
    if tag_out.power_w is None:
        return "secure", name, more
    return "restrict", name, more | {"power_w": tag_out.power_w}


def _renaming(before, after):
    return f"{' and '.join(sorted(before ^ after))} renamed" if before != after else "same ship file"
