"""Each mistake is made in the coaster's file, and must get a message that leads to it."""

import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from radhaz.errors import InputError
from radhaz.ship.loading import parse_ship
from rig.programs import ROOT

COASTER = (ROOT / "config/coaster.toml").read_text()
BARGE = "[[10, 6], [35, 6], [35, 12], [10, 12]]"
HEIGHTS = "z_m = [3, 5]"
EIRP = "eirp_dbw = 36"
LAST = 'frame = "level"'

MISTAKES = [
    # Keys and types
    ("power_w = 100", "powr_w = 100", 'transmitter "hf": powr_w: is not a known key; did you mean power_w?'),
    ("length_m = 6", "length = 6", 'transmitter "hf": length: is not a known key; did you mean length_m?'),
    ("loss_ohm = 2", "diameter_m = 2", 'transmitter "hf": diameter_m: is not a key of kind "whip"'),
    ("max_roll_deg = 25", "hold_s = 5", "[ship]: hold_s: is not a known key here; it belongs in [alarms]"),
    ("[alarms]", "[alarm]", "alarm: is not a known key; did you mean alarms?"),
    ("stale_after_s", "stale_after", 'input "bridge": stale_after: is not a known key; did you mean stale'),
    ("[[input]]", "[input]", "input: needs double brackets: [[input]]"),
    ("[mqtt]", "[[mqtt]]", "mqtt: comes only once"),
    ("length_m = 6\n", "", 'transmitter "hf": length_m: is missing'),
    ('id = "hf"\n', "", "transmitter number 1: id: is missing"),
    ('kind = "omni"\n', "", 'transmitter "vhf": kind: is missing'),
    (
        '"dish"',
        '"dsh"',
        'kind: must be one of omni, whip, wire, radar, dish, not "dsh"; did you mean "dish"?',
    ),
    ('"public"', '"Public"', 'not "Public"; did you mean "public"?'),
    ("power_w = 25", "power_w = true", 'transmitter "vhf": power_w: must be a number, not true'),
    ("power_w = 25", 'power_w = "25"', 'power_w: must be a number, not "25"'),
    ("hold_s = 30", "hold_s = true", "[alarms]: hold_s: must be a number, not true"),
    (HEIGHTS, 'z_m = [3, "5"]', 'area "aft-deck": z_m: item 2: must be a number'),
    ("on_demand = true", "on_demand = 1", "on_demand: must be true or false, not 1"),
    ("power_w = 25", "power_w = nan", "power_w: must be a finite number, not nan"),
    ("[22, -2, 10]", "[22, -2, inf]", "position_m: item 3: must be a finite number"),
    ("[22, -2, 10]", "[22, -2]", "position_m: has too few items"),
    ('emission = "fm"', "emission = 3", "emission: '3' is not one of ssb"),
    ("version = 1", "version = 2", "version: must be 1"),
    ("version = 1", "version = true", "version: must be 1"),
    # Ids and references
    (
        "[motion]",
        '[[input]]\nid = "ptt"\nprotocol = "modbus"\nurl = "tcp://127.0.0.1:502"\n'
        'contact = [{ line = 0, transmitter = "vhf", closed = "standby" }]\n[motion]',
        '"vhf" does not listen to this input; give it state_from = "ptt"',
    ),
    (
        "stale_after_s = 5",
        'transmitters = { CV = "vhf" }',
        '"vhf" does not listen to this input; add "bridge" to its settings_from',
    ),
    (
        'id = "coaster"',
        r'id = "coaster\n"',
        r"[ship]: id: an id has only the letters A to Z, digits, - and _",
    ),
    ('id = "vhf"', 'id = "vhf/#"', 'unlike "vhf/#"'),
    ('id = "vhf"', 'id = "hf"', 'transmitter "hf": id: is a duplicate: transmitter number 1 has the same id'),
    ('input = "bridge"', 'input = "brige"', 'there is no input with the id "brige"; did you mean "bridge"?'),
    ('["bridge"]', '["ecdis"]', 'transmitter "radar": settings_from: there is no input with the id "ecdis"'),
    (LAST, 'must_be_off = ["mf"]', 'area "barge": must_be_off: there is no transmitter with the id "mf"'),
    ("[mqtt]", '[[activity]]\nid = "x"\nareas = ["y"]\n[mqtt]', 'activity "x": areas: there is no area'),
    ("[mqtt]", '[[activity]]\nid = "barge"\nareas = ["bunker"]\n[mqtt]', "id: is also an area's id"),
    # Physics
    ("power_w = 25", "power_w = 25\npower_steps_w = [1, 50]", "has 50 W, but power_w says that 25 W"),
    ("power_w = 25", "power_w = 25\npower_steps_w = [0, 25]", "power_steps_w: item 1: must be at least"),
    (EIRP, f"{EIRP}\npower_steps_w = [1]", "power_steps_w: needs power_w with gain_dbi"),
    ("power_w = 25", "power_w = -25", "power_w: must be at least 0.001, not -25"),
    ("power_w = 25\n", "", 'transmitter "vhf": power_w: is missing; give power_w with gain_dbi'),
    ("gain_dbi = 3\n", "", 'transmitter "vhf": gain_dbi: is missing'),
    (EIRP, f"{EIRP}\npower_w = 40", 'transmitter "ses": eirp_dbw: already holds the power and the gain'),
    (EIRP, "power_w = 40\ngain_dbi = 40", "a dish of 1.2 m gives 26.1 dBi at most at 1600 MHz, not 40"),
    (EIRP, "eirp_dbw = 110", "MW into a dish of 1.2 m"),
    (EIRP, f"{EIRP}\nfacing_elevation_deg = 45", "also needs scan_deg"),
    ("gain_dbi = 32.35", "gain_dbi = 45", "a beam of 1.2° by 20° gives about 32 dBi at most, not 45"),
    ("gain_dbi = 32.35", "gain_dbi = 1718", "gain_dbi: must be at most 80"),
    ("frequency_mhz = 9400", "frequency_mhz = 9.4", "is it in GHz?"),
    ("frequency_mhz = 1600", "frequency_mhz = 1.6", "is that in GHz?"),
    ("frequency_mhz = 10\n", "frequency_mhz = 2182\n", "is it in kHz?"),
    ("frequency_mhz = 10\n", "frequency_mhz = [27, 2]\n", "the lower figure comes first: [2, 27]"),
    ("frequency_mhz = 10\n", "frequency_mhz = [0.02, 2]\n", "0.02 MHz is outside the table of icnirp-1998"),
    ("width_us = 0.25", "width_us = 2500", 'transmitter "radar": pulses: item 1: width_us: 2500 µs at 1700'),
    ("[{ range_nm = [0, 96], width_us = 0.25, prf_hz = 1700 }]", "[]", "pulses: must not be empty"),
    ("efficiency = 0.65", "efficiency = 65", "efficiency: must be at most 1, not 65"),
    ("reflection = 2.56", "reflection = 0.5", "reflection: must be at least 1"),
    ("[22, -2, 10]", "[22000, -2, 10]", "position_m: item 1: must be at most 1000"),
    # Areas
    (BARGE, "[[10, 6], [35, 12], [35, 6], [10, 12]]", "the edge [10, 6] to [35, 12] meets the edge [35, 6]"),
    (BARGE, "[[10, 6], [20, 6], [35, 6]]", 'area "barge": outline_m: crosses or touches itself'),
    (BARGE, "[[10, 6], [35, 6], [10, 6]]", "needs at least 3 different corners"),
    (BARGE, "[[-400, 6], [400, 6], [0, 9]]", "is 800 m across; the limit is 600 m"),
    (HEIGHTS, "z_m = [5, 3]", "z_m: the lower figure comes first"),
    ('"public"', '"custom"', 'area "aft-deck": limit_v_m: is missing'),
    (LAST, "limit_v_m = 3", "limit_v_m: would be ignored in a fuel area"),
    (LAST, "shielding_db = 10", "shielding_db: counts only if measured"),
    (LAST, 'shielding_db = { hf = -3 }\nshielding_survey = "2024"', "shielding_db: hf: must be at least 0"),
    (LAST, 'shielding_db = { mf = 3 }\nshielding_survey = "2024"', 'no transmitter with the id "mf"'),
    # Typing
    ("156.8 ", "156,8 ", "frequency_mhz: 156,8 has a decimal comma: write 156.8"),
    ("156.8 ", '"156,8" ', 'frequency_mhz: "156,8" has a decimal comma'),
    ("width_us = 0.25", "width_us = 0,25", "0,25 has a decimal comma: write 0.25"),
    ("[6, 0, 5.5]", "[6, 0, 5,5]", "position_m: has 4 items; the limit is 3. A decimal comma"),
    ("[6, 0, 5.5]", "[6.5, 0, 5,5]", "position_m: has 4 items; the limit is 3. A decimal comma"),
    ("[6, 0, 5.5]", "[6, 0, 5,05]", "5,05 has a decimal comma"),
    ("[6, 0, 5.5]", "[6; 0; 5,5]", "write a decimal comma as a point"),
    ("power_w = 20000", "power_w = 20,000", "write 20000 with no thousands separator"),
    ("power_w = 25", "power_w = 25 W", "power_w: write 25 alone, without W"),
    ('"fm"', "fm", 'emission: text needs quotes: "fm"'),
    ('"fm"', "“fm”", "emission: has curly quotes"),
    ("= -1.25", "= −1.25", "gain_dbi: has a dash"),
    ("on_demand = true", "on_demand = True", "write True in lower case"),
    ('"journal.db"', r'"C:\radhaz\journal.db"', "put text that has a backslash in single quotes"),
    ("hold_s = 30", "hold_s = 30\nhold_s = 40", "is not valid TOML"),
]


def complaints(*changes):
    text = COASTER
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    with pytest.raises(InputError) as refusal:
        parse_ship(text, "coaster.toml")
    return str(refusal.value).split("\n")


def line_of(words):
    return COASTER[: COASTER.index(words)].count("\n") + 1


@pytest.mark.parametrize(
    ("old", "new", "expected"), MISTAKES, ids=[new or f"no {old}" for old, new, _ in MISTAKES]
)
def test_one_mistake_gets_one_message_that_names_it(old, new, expected):
    (message,) = complaints((old, new))
    assert message.startswith("coaster.toml:")
    assert expected in message


def test_mistakes_of_every_sort_are_reported_at_once_by_line():
    changes = [
        ('input = "bridge"', 'input = "gyro"'),
        ("power_w = 100", "powr_w = 100"),
        ("power_w = 25", "power_w = -25"),
        ("width_us = 0.25", "width_us = 2500"),
        ('id = "barge"', 'id = "bunker"'),
    ]
    lines = [int(message.split(":")[1]) for message in complaints(*changes)]
    assert lines == [line_of(old) for old, _ in changes]


def test_every_decimal_comma_is_reported_at_once_and_none_in_a_name_or_comment():
    changes = [("= 2.56", "= 2,56"), ("= 32.35", "= 32,35"), ('"Aft deck"', '"Deck = 1,5" # z = 1,5')]
    assert [int(message.split(":")[1]) for message in complaints(*changes)] == [
        line_of("= 2.56"),
        line_of("= 32.35"),
    ]


def test_a_row_written_as_its_own_table_is_found_on_its_own_line():
    inline = "pulses = [{ range_nm = [0, 96], width_us = 0.25, prf_hz = 1700 }]"
    rows = (
        "[[transmitter.pulses]]\nwidth_us = 1\nprf_hz = 600\n[[transmitter.pulses]]\nwidth_us = 1\nprf_hz = 0"
    )
    (message,) = complaints((inline, rows))
    assert message.startswith(
        f'coaster.toml:{line_of(inline) + 5}: transmitter "radar": pulses: item 2: prf_hz'
    )


def test_a_message_carries_no_control_codes_from_the_file():
    messages = complaints(('id = "hf"', r'id = "\u001b[2J"' + "\n" + r'"\u001b]0;x\u0007" = 1'))
    assert len(messages) == 2
    assert all(message.isprintable() for message in messages)


VALUES = [
    "true",
    "-1",
    "0",
    "1e308",
    "nan",
    '""',
    '"x"',
    "[]",
    "[1]",
    "[[]]",
    "[{}]",
    "{}",
    "{a=1}",
    "2024-01-01",
]
KEY_LINES = [index for index, line in enumerate(COASTER.split("\n")) if " = " in line and line[0] != "#"]


@given(st.lists(st.tuples(st.sampled_from(KEY_LINES), st.sampled_from(VALUES)), min_size=1, max_size=4))
def test_any_value_in_any_key_gives_a_ship_or_a_message(changes):
    lines = COASTER.split("\n")
    for index, value in changes:
        lines[index] = f"{lines[index].split(' = ')[0]} = {value}"
    assert outcome("\n".join(lines))


@pytest.mark.parametrize("table", [key for key in tomllib.loads(COASTER) if key not in ("version", "ship")])
def test_any_value_in_place_of_a_table_gives_a_ship_or_a_message(table):
    assert all(outcome(f'version = 1\n{table} = {value}\nship.id = "a"') for value in VALUES)


@given(st.integers(0, len(COASTER)), st.integers(0, 30), st.text("[]{}\"'\\=,.#\n 1a", max_size=6))
def test_any_damage_to_the_text_gives_a_ship_or_a_message(at, cut, inserted):
    assert outcome(COASTER[:at] + inserted + COASTER[at + cut :])


def outcome(text):
    """Empty only if the file was refused without a word."""
    try:
        return parse_ship(text).hull.id
    except InputError as error:
        return str(error)
