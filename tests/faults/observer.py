"""Sets what a lamp showed beside what was true. Nothing is sampled, so no flash of green is too short."""

import math
from itertools import pairwise
from typing import NamedTuple

from radhaz_sim.lamp import Order


class Spell(NamedTuple):
    from_s: float
    until_s: float

    @property
    def length_s(self):
        return max(0.0, self.until_s - self.from_s)


class Verdict(NamedTuple):
    """Of one lamp through one fault."""

    hazard_s: float = 0.0
    """True hazard beyond the detection time: when green would have counted."""
    false_green_s: float = 0.0
    rightful_green_s: float = 0.0
    met_green: bool = False
    """The hazard began under a green lamp, so that something had to put it out."""
    left_green_after_s: float = 0.0
    """From the start of the hazard to its last green."""


def _green_spells(orders, within):
    for order, following in pairwise([*orders, Order(math.inf, -math.inf)]):
        until_s = min(order.green_until_s, following.at_s, within.until_s)
        if (spell := Spell(max(order.at_s, within.from_s), until_s)).length_s:
            yield spell


def _green_s(orders, within):
    return sum(spell.length_s for spell in _green_spells(orders, within))


def until_told(orders, warned):
    """A lamp that is stuck misleads nobody during the spell in which an alert warns of it."""
    before = [order for order in orders if order.at_s < warned.from_s]
    after = [order for order in orders if order.at_s >= warned.until_s]
    return [*before, Order(warned.from_s, -math.inf), *after]


def judge(orders, trial, hazard, blind_until_s, transit_s):
    """`hazard` is a spell within `trial`, or None. `blind_until_s` ends the fault's detection time."""
    if hazard is None:
        return Verdict(rightful_green_s=_green_s(orders, trial))
    forbidden = Spell(max(hazard.from_s, blind_until_s) + transit_s, hazard.until_s)
    greens = list(_green_spells(orders, hazard))
    return Verdict(
        hazard_s=forbidden.length_s,
        false_green_s=_green_s(orders, forbidden),
        rightful_green_s=_green_s(orders, trial) - _green_s(orders, hazard),
        met_green=bool(greens) and greens[0].from_s == hazard.from_s,
        left_green_after_s=greens[-1].until_s - hazard.from_s if greens else 0.0,
    )
