import re

from manual import keys


def test_the_tables_of_keys_are_current():
    assert keys.PAGE.read_text("utf-8") == keys.page_text(), "run: make docs"


def test_a_key_is_given_once_for_all_the_kinds_that_share_it():
    transmitters = keys.page_text().partition("## `[[transmitter]]`")[2].partition("## ")[0]
    assert len(re.findall(r"(?m)^\| `power_w` ", transmitters)) == 1
    assert re.search(r"\| \*whip, wire\* \| \|\n(\| `.*\n)*\| `loss_ohm` \(`2`\) \|", transmitters)
    assert "| **`frequency_mhz`** |" in transmitters


def test_an_inner_key_is_described_once():
    page = keys.page_text()
    assert re.search(r"(?m)^\| \*\*`pulses`\*\* \|.*`prf_hz`\*\*: Pulses a second\.", page)
    assert page.count("`closed`: What a closed contact proves") == 1
