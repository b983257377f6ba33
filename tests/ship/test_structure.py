"""Each slip is made in the patrol boat's drawing, and must get a message that leads to it."""

import pytest

from radhaz.errors import InputError
from radhaz.ship.loading import parse_ship
from rig.programs import ROOT

PATROL = (ROOT / "tests/data/structure/patrol.toml").read_text()
FOOT = "[23, 2, 7]"
STAY = "[[28, 0, 15], [39, 0, 2]]"
SECOND = 'emission = "fsk"\nsecond_antenna = {{ kind = "wire", points_m = {} }}'

SLIPS = [
    (STAY, "[[28, 0, 15], [39, 0, 2.04]]", 'its last point ends in mid-air, 4 cm short of "hull"'),
    (STAY, "[[28.12, 0, 12], [39, 0, 2]]", 'its first point ends in mid-air, 7 cm short of "mast"'),
    (STAY, "[[28, 0, 15], [45, 0, 0.1]]", "10 cm short of the sea"),
    (STAY, "[[28, 0, 15], [28, 0, 15], [39, 0, 2]]", "points 1 and 2 are in the same place"),
    (STAY, "[[28, 0, 15]]", "points_m: has too few items"),
    (STAY, "[[28, 0, -1], [39, 0, -2]]", "is wholly under water"),
    ("[13, 2, 2]]", "[13, 2, 3]]", "with nothing to part from"),
    ("[6, 2, 8], [13, 2, 8], ", "", "lies wholly in or on a block"),
    ('"bunker"]', '"bunkers"]', 'no area with the id "bunkers"; did you mean "bunker"?'),
    ("diameter_m = 0.02", "diameter_m = 20", "diameter_m: must be at most 2"),
    ("z_m = [2, 8]", "z_m = [2.05, 8]", 'structure "funnel": z_m: floats 5 cm short of "hull"'),
    ("z_m = [2, 8]", "z_m = [8, 8]", "has no height"),
    ("z_m = [0, 2]", "z_m = [2, 0]", "the lower figure comes first"),
    (FOOT, "[23, 2, 5]", 'transmitter "hf": position_m: its foot is inside "house"'),
    (FOOT, "[22, 2, 2]", 'the antenna touches "house"'),
    (FOOT, "[28, 0, 7]", 'the antenna touches "mast"'),
    (FOOT, "[23, 2, 17]", "its foot is more than 5 m from any structure"),
    ('emission = "fsk"', SECOND.format("[[10, 0, 2], [10, 0, 4], [20, 0, 4]]"), 'runs inside "funnel"'),
    ('emission = "fsk"', SECOND.format("[[31, 2, 7], [28, 0, 14]]"), "end it at its insulator"),
    ('emission = "fsk"', SECOND.format("[[23, 2, 7], [15, 2, 12]]"), 'the antenna touches one of "hf"'),
    ('kind = "crew"', 'kind = "crew"\ngas_group = "IIB"', "gas_group: would be ignored in a crew area"),
    ('kind = "fuel"', 'kind = "fuel"\ngas_group = "IID"', "must be one of IIA, IIB, IIC"),
]


@pytest.mark.parametrize(("old", "new", "expected"), SLIPS, ids=[each[2] for each in SLIPS])
def test_one_slip_gets_one_message_that_names_it(old, new, expected):
    assert old in PATROL
    with pytest.raises(InputError) as refusal:
        parse_ship(PATROL.replace(old, new, 1))
    (message,) = str(refusal.value).split("\n")
    assert expected in message


@pytest.mark.parametrize(
    ("old", "new"),
    [
        pytest.param(FOOT, "[23, 2, 8.2]", id="a whip on a pedestal that is not drawn"),
        pytest.param(FOOT, "[22, 3, 7]", id="a whip on a corner of the roof"),
        pytest.param(FOOT, "[23, 3.4, 6.5]", id="a whip on a bracket"),
        pytest.param(FOOT, "[28, 0, 15]", id="a whip on the mast"),
        pytest.param(STAY, "[[28.05, 0, 12], [39, 0, 1.5]]", id="a stay from the mast's skin into the hull"),
        pytest.param(STAY, "[[28.5, 0, 15], [39, 0, 2]]", id="a stay with an insulator"),
        pytest.param(STAY, "[[28, 0, 14.9], [39, 0, 2]]", id="a stay from just below the masthead"),
        pytest.param("z_m = [0, 2]", "z_m = [-3, 2]", id="a hull drawn down to its keel"),
    ],
)
def test_what_ships_really_have_is_accepted(old, new):
    assert old in PATROL
    assert len(parse_ship(PATROL.replace(old, new, 1)).structures) == 6


def test_a_set_with_two_antennas_is_the_same_set_on_each():
    text = PATROL.replace('emission = "fsk"', SECOND.format("[[25, -2, 7], [25, -2, 11], [22, -2, 15]]"))
    (radio,) = parse_ship(text).transmitters
    whip, wire = radio.antennas
    assert (whip.kind, whip.length_m, wire.kind, wire.length_m) == ("whip", 8, "wire", 9)
    assert (wire.id, wire.power_w, wire.emission) == (whip.id, whip.power_w, whip.emission)
    assert wire.position_m == (25, -2, 7)
