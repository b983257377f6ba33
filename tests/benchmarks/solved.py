"""The usual ship with her steel drawn, and its solved fields, which are kept between runs."""

import shutil
import subprocess
import sys
from pathlib import Path

_CACHE = Path(__file__).parents[2] / ".bench_cache"

STRUCTURE = """
[[structure]]
id = "house"
kind = "block"
outline_m = [[6, -4], [10, -4], [10, 6], [6, 6]]
z_m = [0, 17]

[[structure]]
id = "crane"
kind = "wire"
points_m = [[20, 7, 0], [20, 7, 9], [26, 12, 9], [26, 12, 0]]
diameter_m = 0.05
gap_in = ["barge"]
"""
"""To follow `fleet.ship_text`. It is small, to solve quickly: what the daemon holds goes by the areas."""


def solve(folder, ship_text):
    """Put the result where a Daemon in this folder finds it. Only the first run has to wait for it."""
    _CACHE.mkdir(exist_ok=True)
    (_CACHE / "ship.toml").write_text(ship_text)
    command = [sys.executable, "-m", "radhaz", "solve", _CACHE / "ship.toml"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    shutil.copy(_CACHE / "ship.solved.npz", folder)
