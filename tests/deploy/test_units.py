"""systemd reads the units; it does not run them here."""

import configparser
import shutil
import subprocess
import sys

import pytest

from rig.deployment import DEPLOY, adapted
from rig.programs import need


def analyze(tmp_path, name, changes, *arguments):
    (tmp_path / name).write_text(adapted(f"onboard/{name}", changes))
    command = [need("systemd-analyze"), *arguments, tmp_path / name]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("name", ["radhaz.service", "radhaz-uplink.service"])
def test_systemd_finds_no_fault_in_a_unit(tmp_path, name):
    here = (
        {"/opt/radhaz": sys.prefix}
        if name == "radhaz.service"
        else {"/usr/sbin/mosquitto": need("mosquitto")}
    )
    result = analyze(tmp_path, name, here, "verify")
    # An unknown key is only a warning, and leaves the exit status at 0.
    assert (result.returncode, [line for line in result.stderr.splitlines() if name in line]) == (0, [])


def test_systemd_rates_the_daemons_exposure_at_no_more_than_2_5_of_10(tmp_path):
    result = analyze(tmp_path, "radhaz.service", {}, "security", "--offline=true", "--threshold=25")
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_drop_in_makes_mosquittos_unit_try_for_ever(tmp_path):
    drop_ins = shutil.copytree(DEPLOY / "onboard/mosquitto.service.d", tmp_path / "mosquitto.service.d")
    unit = tmp_path / "mosquitto.service"
    unit.write_text(f"[Service]\nExecStart={need('mosquitto')}\nRestart=on-failure\n")
    result = subprocess.run(
        [need("systemd-analyze"), "verify", unit],
        capture_output=True,
        text=True,
        timeout=60,
        env={"SYSTEMD_LOG_LEVEL": "debug"},
    )
    assert result.returncode == 0
    assert "keep-trying.conf" in result.stdout, "systemd has read it"
    assert "keep-trying.conf:" not in result.stderr, "and found no fault in any line"
    (keys := configparser.ConfigParser()).read(drop_ins / "keep-trying.conf")
    assert (keys["Unit"]["StartLimitIntervalSec"], keys["Service"]["Restart"]) == ("0", "always")
