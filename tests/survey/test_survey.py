import json
import math

import pytest

from radhaz.errors import InputError
from radhaz.ship.loading import parse_ship
from radhaz.survey.comparison import compare
from radhaz.survey.measurements import load_survey
from rig.programs import ROOT, radhaz

SHIP = """
version = 1
[ship]
id = "boat"
reflection = 1
[limits]
personnel = "eu-2013-35"

[[transmitter]]
id = "vhf"
kind = "omni"
position_m = [0, 0, 5]
gain_dbi = 0
frequency_mhz = [156, 162]
power_w = 25
emission = "fm"

[[transmitter]]
id = "radar"
kind = "radar"
position_m = [0, 0, 2]
frequency_mhz = 9410
power_w = 4000
gain_dbi = 25
length_m = 0.6
horizontal_beam_deg = 4
vertical_beam_deg = 25
pulses = [{ width_us = 0.8, prf_hz = 600 }]

[[transmitter]]
id = "hf"
kind = "whip"
position_m = [0, 0, 0]
length_m = 8
gain_dbi = 3
frequency_mhz = [1.6, 27.5]
power_w = 100
"""
CLEAN = """point,transmitter,x_m,y_m,z_m,e_v_m,power_w,detector
Brücke,vhf,2.5,-1,5,1.25,1,mean
Mast,radar,4,0,2,1234.5,4000,peak
"""
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def survey(tmp_path):
    def run(content, ship_text=SHIP):
        path, ship = tmp_path / "readings.csv", parse_ship(ship_text)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return [each.document() for each in compare(ship, load_survey(path, ship).measurements)]

    return run


# Tables 2 and 3: dBm, antenna factor, cable loss, and the V/m and the limit that they print.
@pytest.mark.parametrize(
    ("detector", "dbm", "factor_db", "loss_db", "printed_v_m", "last_digit", "limit_v_m"),
    [
        ("average", -43.81, 38.8, 7.3, 0.29, 0.01, 140),
        ("peak", -6.70, 38.8, 7.3, 20.9, 0.1, 4480),
        ("average", -25.97, 38.1, 6.21, 1.84, 0.01, 140),
        ("peak", 24.45, 38.1, 6.21, 613.7, 0.1, 4480),
        ("peak", 29.89, 38.1, 6.21, 1148.15, 0.01, 4480),
        ("peak", 25.32, 38.1, 6.21, 678.422, 0.001, 4480),
    ],
)
def test_analyser_readings_give_the_fields_of_burriesci_et_al(
    survey, detector, dbm, factor_db, loss_db, printed_v_m, last_digit, limit_v_m
):
    headings = "transmitter,x,y,z,detector,dbm,antenna_factor_db,cable_loss_db"
    (point,) = survey(f"{headings}\nradar,4,0,2,{detector},{dbm},{factor_db},{loss_db}")
    assert point["measured"] == pytest.approx(printed_v_m, abs=last_digit)
    assert point["limits"]["crew"] == pytest.approx(limit_v_m)
    assert point["ratios"]["crew"] < 1


def test_a_field_scales_with_the_root_of_the_power_and_a_density_with_the_power(survey):
    field, density = survey("transmitter,x,y,z,e_v_m,s_w_m2,power_w\nvhf,2,0,5,2,,1\nvhf,2,0,5,,0.01,1")
    assert (field["at_rated_power"], field["unit"]) == (pytest.approx(10), "V/m")
    assert (density["at_rated_power"], density["unit"]) == (pytest.approx(0.25), "W/m²")


def test_a_reading_above_rated_power_is_not_scaled_down(survey):
    (point,) = survey("transmitter,x,y,z,s_w_m2,power_w\nvhf,2,0,5,0.9,50")
    assert (point["at_rated_power"], point["predicted"]) == pytest.approx((0.9, 50 / (16 * math.pi)))


def test_only_a_reading_above_the_prediction_is_flagged(survey):
    # 25 W spread over a sphere of 2 m is 0.497 W/m², with no other transmitter counted.
    points = survey("transmitter,x,y,z,s_w_m2\nvhf,2,0,5,0.49\nvhf,2,0,5,0.5\nvhf,2,0,5,0")
    assert [each["too_low"] for each in points] == [False, True, False]
    assert [each["margin_db"] for each in points] == [
        pytest.approx(0.065, abs=0.001),
        pytest.approx(-0.023, abs=0.001),
        None,
    ]


def test_a_peak_reading_of_a_steady_carrier_is_held_to_the_mean_limit_too(survey):
    (point,) = survey("transmitter,x,y,z,e_v_m,detector\nvhf,2,0,5,122,peak")
    assert point["limits"]["crew"] == pytest.approx(32 * 61)
    assert point["ratios"]["crew"] == pytest.approx(4)


def test_a_standard_without_a_peak_rule_has_no_limit_for_a_peak_reading(survey):
    (point,) = survey(
        "transmitter,x,y,z,s_w_m2,detector,rotating\nradar,4,0,2,1e5,peak,no",
        SHIP.replace("eu-2013-35", "fcc"),
    )
    assert point["limits"] == {"crew": None, "public": None}
    assert point["ratios"]["crew"] == pytest.approx(1e5 * 0.8e-6 * 600 / 50)


def test_at_a_whips_foot_a_strong_h_does_not_hide_a_shortfall_in_e(survey):
    # At the foot of a quarter wave H outweighs E, and this standard allows H some ten times the density.
    ship = SHIP.replace("eu-2013-35", "ieee-c95.1-1991")
    headings = "transmitter,x,y,z,e_v_m,frequency_mhz\n"
    (quiet,) = survey(headings + "hf,0.3,0,0.1,0.1,9.37", ship)
    (point,) = survey(headings + f"hf,0.3,0,0.1,{0.9 * quiet['predicted']:.1f},9.37", ship)
    assert not quiet["too_low"]
    assert point["margin_db"] > 0
    assert point["too_low"]


@pytest.mark.parametrize(
    "saved",
    [
        pytest.param(CLEAN.encode("utf-8-sig"), id="byte-order mark"),
        pytest.param(CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"), id="UTF-16 with tabs"),
        pytest.param(SEMICOLONS.encode("cp1252"), id="code page, semicolons and decimal commas"),
        pytest.param(
            "sep=;\n" + SEMICOLONS.replace("1234,5", "1.234,5").replace("4000", "4.000"), id="thousands"
        ),
        pytest.param(SEMICOLONS.replace("4000", "4\u00a0000").replace("-1", "\u22121"), id="typeset numbers"),
        pytest.param(CLEAN.replace("4000", '"4,000"'), id="quoted thousands"),
        pytest.param("Survey, 3 May,,\n\n" + CLEAN.replace("\n", "\n,,,\n\n"), id="title and blank rows"),
        pytest.param(CLEAN.replace("\n", ",\n").replace(",", " , "), id="spaces and an empty column"),
        pytest.param(
            CLEAN.replace("x_m", "X (m)")
            .replace("e_v_m", "E [V/m]")
            .replace("vhf", "VHF")
            .replace("peak", "Peak"),
            id="letter case and units in brackets",
        ),
    ],
)
def test_a_spreadsheets_file_reads_the_same_as_a_clean_one(survey, saved):
    points = survey(saved)
    assert [each["measured"] for each in points] == pytest.approx([1.25, 1234.5])
    assert points == survey(CLEAN)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no row of headings"),
        (CLEAN.splitlines()[0], "no readings"),
        (CLEAN.replace("2.5", "2,5"), "line 2: has 9 cells under 8 headings.*decimal comma"),
        ("transmitter;x;y;z;e_v_m\nvhf;2;0;5;1.500", "line 2: e_v_m: .* write 1.5000 or 1500"),
        (CLEAN.replace("1.25", "nan"), "line 2: e_v_m: must be a number"),
        (CLEAN.replace("1.25", "1e999"), "line 2: e_v_m: must be from"),
        (CLEAN.replace("1.25", "1.2.5"), "line 2: e_v_m: must be a number"),
        (CLEAN.replace("1.25", "-3"), "line 2: e_v_m: must be from 0"),
        (CLEAN.replace("1.25", ""), "line 2: give one of"),
        (CLEAN.replace("power_w", "power_kw"), "line 1: .*power_kw.* If it means power_w"),
        (CLEAN.replace("point", "z"), "two columns for z_m"),
        (CLEAN.replace("radar", "radr"), 'line 3: transmitter: .*did you mean "radar"'),
        (CLEAN.replace("peak", ""), "line 3: detector: is missing"),
        (CLEAN.replace("Mast", '"Mast'), "line 3: is not CSV"),
        (CLEAN.replace("vhf", "hf"), "line 2: frequency_mhz: is missing"),
        ("transmitter,x,y,z,e_v_m,frequency_mhz\nhf,2,0,5,1,2182", "is it in MHz"),
        ("transmitter,x,y,z,e_v_m,roll_deg\nvhf,2,0,5,1,100", "line 2: roll_deg"),
        ("transmitter,x,y,z,dbm,antenna_factor_db\nvhf,2,0,5,1,20", "cable_loss_db: is missing"),
        pytest.param(CLEAN + "a,vhf,2,0,5,1,1,mean\n" * 5000, "limit of 5000 rows", id="too many rows"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place_and_cause(survey, content, message):
    with pytest.raises(InputError, match=f"readings.csv.*{message}"):
        survey(content)


def test_the_example_survey_flags_the_bridge_wing():
    arguments = ("survey", ROOT / "config/tanker.toml", ROOT / "docs/examples/survey.csv")
    points = json.loads(radhaz(*arguments, "--json").stdout)["points"]
    assert "Port wing" in [each["point"] for each in points if each["too_low"]]
    assert "PREDICTION TOO LOW" in next(
        line for line in radhaz(*arguments).stdout.splitlines() if "Port wing" in line
    )


def test_the_user_is_told_of_a_guessed_code_page_and_of_unused_columns(tmp_path):
    ship, readings = tmp_path / "ship.toml", tmp_path / "readings.csv"
    ship.write_text(SHIP)
    readings.write_text("point,transmitter,x,y,z,e_v_m,Surveyor\n\x1b[2JBrücke,vhf,2,0,5,1,mate", "cp1252")
    result = radhaz("survey", ship, readings)
    assert "Western European" in result.stderr
    assert "Surveyor" in result.stderr
    assert "Brücke" in result.stdout
    assert "\x1b" not in result.stdout


def test_the_limit_that_a_reading_passed_is_shown_though_it_is_not_the_one_for_its_detector(tmp_path, survey):
    """122 V/m is far under the peak limit. But FM is steady, so its mean is twice the 61 V/m allowed."""
    (point,) = survey("transmitter,x,y,z,e_v_m,detector\nvhf,2,0,5,122,peak")
    assert point["passed"]["crew"] == {
        "effect": "whole_body",
        "value": pytest.approx(122),
        "limit": pytest.approx(61, rel=0.02),
        "certain": True,
    }
    (tmp_path / "ship.toml").write_text(SHIP)
    printed = radhaz("survey", tmp_path / "ship.toml", tmp_path / "readings.csv").stdout
    assert "over the crew limit on the mean: 122 against 61 V/m" in " ".join(printed.split())


SECOND_VHF = SHIP[SHIP.index("[[transmitter]]") : SHIP.index('[[transmitter]]\nid = "radar"')]
TWO_VHFS = SHIP + SECOND_VHF.replace('"vhf"', '"vhf2"\nname = "Port VHF"').replace("[0, 0, 5]", "[6, 0, 5]")


@pytest.mark.parametrize("names", ["vhf+vhf2", '"vhf, vhf2"', "VHF and port vhf"])
def test_a_reading_with_several_sets_on_is_set_beside_their_sum(survey, names):
    # 25 W at 2 m and at 4 m: 0.497 and 0.124 W/m².
    under, over = survey(f"transmitter,x,y,z,s_w_m2\n{names},2,0,5,0.6\n{names},2,0,5,0.63", TWO_VHFS)
    assert (under["transmitters"], under["predicted"]) == (["vhf", "vhf2"], pytest.approx(0.6217, abs=1e-4))
    assert (under["too_low"], over["too_low"]) == (False, True)


def test_sets_at_different_powers_are_compared_as_they_were_run_and_scaled_for_the_worst(survey):
    # As run, 0.0199 + 0.124 W/m². If it all came from the set at 1 W, full power would give 25 times as much.
    (point,) = survey("transmitter,x,y,z,s_w_m2,power_w\nvhf+vhf2,2,0,5,0.15,1+", TWO_VHFS)
    assert (point["at_rated_power"], point["too_low"]) == (pytest.approx(3.75), True)
    assert point["margin_db"] == pytest.approx(10 * math.log10(0.1442 / 0.15), abs=0.01)
    assert list(point["passed"]) == ["public"]
    assert not point["passed"]["public"]["certain"]


def test_a_shared_reading_is_surely_over_only_if_it_is_whichever_set_gave_it(survey):
    """The crew's limit is 61 V/m at VHF and 145 V/m at 4.2 MHz."""
    rows = "".join(f"\nhf+vhf,2,0,5,{v_m},4.2,J3E+G3E" for v_m in (50, 100, 150))
    points = survey("transmitter,x,y,z,e_v_m,frequency_mhz,emission" + rows)
    assert [each["passed"].get("crew", {}).get("certain") for each in points] == [None, False, True]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("vhf+vhf,,", "names vhf twice"),
        ("vhf+vfh2,,", 'no "vfh2".*did you mean "vhf2"'),
        ("vhf+,,", 'no ""'),
        ("vhf+vhf2,25,", r"power_w: give one for each of vhf\+vhf2"),
        ("vhf+vhf2,1+1+1,", "power_w: give one for each"),
        ("vhf+hf,,2182", "frequency_mhz: give one for each"),
        ("vhf+hf,,156.8", "frequency_mhz: is missing"),
        ("vhf+radar,,", "detector: is missing"),
    ],
)
def test_a_row_of_several_sets_is_refused_where_it_is_unclear(survey, row, message):
    with pytest.raises(InputError, match=message):
        survey(f"x,y,z,e_v_m,transmitter,power_w,frequency_mhz\n2,0,5,1,{row}", TWO_VHFS)
