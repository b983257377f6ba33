"""Past each limit on size comes a clear refusal, within a cap on memory and processor time.

The ship file's limits are tried in tests/ship/test_stated_limits.py.
"""

import json

import pytest

from fuzz.voyages import SEEDS
from rig.programs import capped

SHIP = SEEDS / "ship.toml"
ASSESS, SURVEY = ("-m", "radhaz", "assess", SHIP), ("-m", "radhaz", "survey", SHIP)
SIMULATE = ("-c", "from radhaz_sim.cli import main; main()", "truth")
HEADINGS = "transmitter,x_m,y_m,z_m,e_v_m\n"
SCENARIO = (SEEDS / "scenario.toml").read_text()

FILES = {
    "state size": (ASSESS, " " * (2**20 + 1), "larger than the limit of 1,048,576 bytes"),
    "state nesting": (ASSESS, "[" * 2**20, "nested too deeply"),
    "state digits": (ASSESS, "9" * 2**20, "not valid JSON"),
    "state keys": (ASSESS, json.dumps(dict.fromkeys(range(70_000), 0)), "0: Extra inputs"),
    "state id": (ASSESS, json.dumps({"active": ["x" * 10**6]}), "the ship file has no 'xxx"),
    "survey size": (SURVEY, HEADINGS + " " * 2_000_000, "larger than the limit of 2,000,000 bytes"),
    "survey rows": (SURVEY, HEADINGS + "1\n" * 900_000, "more than the limit of 5000 rows"),
    "survey columns": (SURVEY, HEADINGS[:-1] + ",note" * 100_000, "more than the limit of 200 columns"),
    "survey cell": (SURVEY, HEADINGS + "1" * 1_900_000, "field larger than field limit"),
    "scenario size": (SIMULATE, "#" * 1_000_001, "larger than 1000000 bytes"),
    "scenario dotted key": (SIMULATE, "a." * 400_000 + "a = 1", "nested too deeply"),
    "scenario steps": (SIMULATE, SCENARIO + "[[step]]\nat_s = 2\n" * 10_000, "at most 10000 items"),
    "scenario lines": (SIMULATE, SCENARIO + '[[line]]\nid = "a"\nurl = ""\n' * 100, "at most 100 items"),
    "scenario sets": (
        SIMULATE,
        SCENARIO + '[[transmitter]]\nid = "a"\nline = "a"\n' * 199,
        "at most 200 items",
    ),
    "scenario length": (
        SIMULATE,
        SCENARIO.replace("length_s = 20", "length_s = 2678401"),
        "equal to 2678400",
    ),
    "scenario keys": (SIMULATE, "".join(f"k{n} = 1\n" for n in range(80_000)), "k0: Extra inputs"),
}


@pytest.mark.parametrize("excess", FILES)
def test_a_file_past_a_limit_is_refused_briefly(tmp_path, excess):
    command, text, expected = FILES[excess]
    (path := tmp_path / "file").write_text(text)
    result = capped(*command, path)
    assert result.returncode == 2, result.stderr[-2000:]
    assert expected in result.stderr
    assert len(result.stderr) < 5000


def test_a_flood_is_dropped_and_what_follows_is_read():
    result = capped("-m", "fuzz.floods")
    assert result.returncode == 0, result.stderr[-2000:]
    outcomes = json.loads(result.stdout)
    feeds = outcomes["feeds"]
    assert len(feeds) >= 11
    assert feeds == {name: {"rejected": {"too_long": 1}, "reads_on": True} for name in feeds}
    assert outcomes["log"] == {"lines were too long, and were skipped": 1}
    assert outcomes["unstamped log"] == {"lines were too long, and were skipped": 17}
    assert outcomes["recording"]["records were damaged or out of order, and were skipped"] == 1
    assert outcomes["bytes for each origin"] < 50


def test_an_endless_device_is_no_token_file():
    reading = "import pathlib, radhaz.links.secrets as s; s.read_secret(pathlib.Path('/dev/zero'), '')"
    assert "InputError: /dev/zero: is larger than the limit of 4,096 bytes" in capped("-c", reading).stderr
