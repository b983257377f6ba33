import json
import random

import pytest

from radhaz.hazard.assessment import Heating
from radhaz.hazard.dose.meter import DoseMeter
from radhaz.physics.limits.criteria import Effect
from rig.ships import assess, box, keyed, ship, state, transmitter


def six_minutes(ratio):
    return Heating(((Effect.WHOLE_BODY, 360),), (ratio,))


def test_three_times_the_limit_uses_up_six_minutes_in_two():
    meter = DoseMeter()
    meter.expose(six_minutes(3), 1000)
    assert meter.dose(1000) == (0, pytest.approx(120))
    assert meter.dose(1060) == pytest.approx((0.5, 60))
    assert meter.dose(1120) == pytest.approx((1, 0))
    assert meter.dose(9000) == pytest.approx((3, 0))


def test_a_dose_stays_until_the_over_leaves_the_window():
    meter = DoseMeter()
    meter.expose(six_minutes(3), 0)
    meter.expose(Heating(), 60)
    assert [meter.dose(now_s) for now_s in (360, 390, 420)] == [(0.5, None), (0.25, None), (0, None)]


def test_a_level_under_the_limit_can_still_complete_a_dose():
    meter = DoseMeter()
    meter.expose(six_minutes(1.8), 0)
    meter.expose(six_minutes(0.9), 180)
    assert meter.dose(180) == pytest.approx((0.9, 40))


def test_what_leaves_the_window_lengthens_the_time_left():
    """162 ratio-seconds from an old over leave before the new one needs them."""
    meter = DoseMeter()
    meter.expose(six_minutes(2.7), 0)
    meter.expose(Heating(), 60)
    meter.expose(six_minutes(2), 350)
    assert meter.dose(350) == pytest.approx((0.45, 180))


def test_each_source_is_averaged_over_its_own_time_and_effects_do_not_add():
    meter = DoseMeter()
    terms = ((Effect.WHOLE_BODY, 360), (Effect.WHOLE_BODY, 120), (Effect.LOCAL, 360))
    meter.expose(Heating(terms, (1, 1, 1)), 0)
    assert meter.dose(60) == pytest.approx((1 / 6 + 1 / 2, 30))


def test_ten_changes_a_second_give_the_true_mean_in_bounded_memory():
    chance, meter = random.Random(1), DoseMeter()
    ratios = [chance.uniform(0, 2) for _ in range(12_000)]
    for tenth, ratio in enumerate(ratios):
        meter.expose(six_minutes(ratio), tenth / 10)
    assert meter.dose(1200)[0] == pytest.approx(sum(ratios[-3600:]) / 3600, rel=0.002)
    assert len(meter.history(1200)[0].knots) < 300


def test_a_dose_is_carried_through_json_onto_another_clock():
    meter = DoseMeter()
    meter.expose(six_minutes(3), 500)
    restored = DoseMeter(json.loads(json.dumps(meter.history(560))), 7)
    restored.expose(six_minutes(3), 7)
    assert restored.dose(37) == pytest.approx(meter.dose(590))


@pytest.mark.parametrize(
    ("standard", "kind", "times_s"),
    [("icnirp-1998", "crew", {360, 250}), ("fcc", "public", {1800}), ("icnirp-2020", "crew", {1800, 360})],
)
def test_an_area_is_averaged_over_its_standards_times(standard, kind, times_s):
    """Under ICNIRP 1998, 14.25 GHz is averaged over 68 / 14.25^1.05 minutes, 251 s."""
    vessel = ship([transmitter("omni"), transmitter("dish")], [box((2, 4), (0, 1), (9, 11), kind)], standard)
    area = assess(vessel, state(omni=keyed(), dish=keyed())).areas["area"]
    terms, ratios = area.heating
    assert {averaging_s for _, averaging_s in terms} == times_s
    whole_body = sum(
        ratio for (effect, _), ratio in zip(terms, ratios, strict=True) if effect is Effect.WHOLE_BODY
    )
    assert whole_body == pytest.approx(area.ratio, rel=0.01)
