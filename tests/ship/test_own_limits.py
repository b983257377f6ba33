"""An operator's own tables, written in the ship file."""

import pytest

from radhaz.errors import InputError
from radhaz.physics.limits.criteria import Z0_OHM, Effect, Tier
from radhaz.ship.loading import parse_ship
from rig.programs import ROOT

OWN_PERSONNEL = """
[limits]
personnel = "own"
[limits.own]
source = "Fleet instruction 12"
peak_times = 100
crew = [
  { mhz = [1, 10], e_v_m = "300/f" },
  { mhz = [10, 40000], s_w_m2 = 2.5, minutes = 3 },
  { mhz = [1, 5], effect = "stimulation", e_v_m = 80 },
]
public = [{ mhz = [1, 40000], e_v_m = 6 }]
"""
OWN_ORDNANCE = """
[limits.ordnance]
source = "Maker's data sheet"
rows = [
  { mhz = [2, 30], limit_1_w_m2 = 0.1, limit_2_w_m2 = 0.01 },
  { mhz = [100, 1000], limit_1_w_m2 = "f/100", limit_2_w_m2 = "f/20000" },
]
"""


def limits(text):
    return parse_ship(f'version = 1\n[ship]\nid = "a"\n{text}').limits


def test_own_limits_for_people_replace_the_standard():
    own = limits(OWN_PERSONNEL).standard
    at_3_mhz = {each.effect: each.e_w_m2 * Z0_OHM for each in own.criteria(Tier.CREW, 3)}
    assert at_3_mhz == pytest.approx(
        {Effect.WHOLE_BODY: 100**2, Effect.PEAK: 1000**2, Effect.STIMULATION: 80**2}
    )
    mean, peak = own.criteria(Tier.CREW, 9410)
    assert (mean.far_w_m2, mean.averaging_s, peak.far_w_m2) == (2.5, 180, 250)
    assert own.range_mhz == (1, 40_000)
    assert own.whole_body_sar_w_kg(Tier.CREW) is None


def test_an_own_table_keeps_a_peak_rule_unless_it_gives_another():
    own = limits(OWN_PERSONNEL.replace("peak_times = 100", "")).standard
    assert own.criteria(Tier.CREW, 9410)[1].far_w_m2 == 2500


def test_own_fuel_figures_change_only_those_given():
    rule = limits('[limits.fuel]\nsource = "Terminal rules"\ndistance_m = 25').fuel_rule
    assert (rule.separation_m(8, 1000, 1), rule.peak_w_m2) == (50, 50_000)
    assert rule.provenance.source == "Terminal rules"


def test_an_own_ordnance_table_is_no_example():
    table = limits(OWN_ORDNANCE).ordnance_table
    assert limits("").ordnance_table.is_example
    assert not table.is_example
    assert table.limit(1, 500).w_m2 == pytest.approx(5)
    assert [table.limit(category, 60).w_m2 for category in (1, 2)] == pytest.approx([0.1, 0.005])
    assert table.limit(1, 9410) == (pytest.approx(10), False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[limits]\npersonnel = "icnirp1998"', 'did you mean "icnirp-1998"'),
        ('[limits]\npersonnel = "own"', "there is no \\[limits.own\\]"),
        (OWN_PERSONNEL.replace('"own"', '"fcc"'), "would be ignored"),
        (OWN_PERSONNEL.replace("[10, 40000]", "[12, 40000]"), "no row covers 10 to 12 MHz"),
        (OWN_PERSONNEL.replace("[10, 40000]", "[8, 40000]"), "starts before"),
        (OWN_PERSONNEL.replace("[1, 40000]", "[1, 400]"), "same range"),
        (OWN_PERSONNEL.replace(", e_v_m = 6", ""), "at least one of"),
        (OWN_PERSONNEL.replace("300/f", "300,5/f"), "with a point"),
        (OWN_PERSONNEL.replace("e_v_m = 6", "e_v_m = nan"), "e_v_m: must be from"),
        (OWN_PERSONNEL.replace("e_v_m = 6", "e_v_m = true"), "e_v_m: must be a number"),
        (OWN_PERSONNEL.replace("e_v_m = 6", 'e_v_m = "f^9"'), "comes to"),
        (OWN_PERSONNEL.replace("minutes = 3", "minutes = 360"), "minutes comes to 360"),
        (OWN_ORDNANCE.replace("0.01", "0"), "limit_2_w_m2: must be from"),
        (OWN_ORDNANCE.replace("[100, 1000]", "[20, 1000]"), "starts before"),
        ("[limits.fuel]\ndistance_m = 5", "source: is missing"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        limits(text)


def test_the_tables_in_the_manual_load():
    example = (ROOT / "docs/safety/limits.md").read_text(encoding="utf-8").split("```toml")[1].split("```")[0]
    assert limits(example).fuel_rule.distance_m == 25
