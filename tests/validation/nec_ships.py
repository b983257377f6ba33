"""Ships for nec2c, with grids that owe nothing to our mesher, and what nec2c makes of them."""

import re
import subprocess
from itertools import product
from typing import NamedTuple

import numpy as np

Z0_OHM = 376.73
LOSS_OHM = 2.0
HEAD = """
version = 1
[ship]
id = "made-up"
[[transmitter]]
id = "hf"
kind = "whip"
position_m = {foot}
length_m = {length_m}
gain_dbi = 3
loss_ohm = 2
frequency_mhz = {band}
power_w = 100
emission = "fsk"
state_from = "bridge"
name = "MF/HF"
[[input]]
id = "bridge"
url = "udp://127.0.0.1:10110"
[[structure]]
id = "hose-crane"
kind = "wire"
points_m = {crane}
diameter_m = {diameter_m}
gap_in = ["deck"]
loss_ohm = {loss_ohm}
[[area]]
id = "deck"
kind = "crew"
outline_m = {outline}
z_m = [{deck_m}, {head_m}]
"""
BLOCK = '[[structure]]\nid = "{}"\nkind = "block"\noutline_m = {}\nz_m = [{}, {}]\n'


class NecShip(NamedTuple):
    text: str
    wires: list
    """Each is (start, end, radius, segments). The whip is first, and the wire that ends at the gap second."""
    points_m: np.ndarray
    gap_loss_ohm: float = LOSS_OHM


def _rigging(foot, length_m, crane, radius_m):
    ends = [(foot, foot + np.array([0, 0, length_m]), 0.012)]
    ends += [(crane[number - 1], crane[number], radius_m) for number in range(len(crane) - 1, 0, -1)]
    return [(a, b, radius, max(round(np.linalg.norm(b - a) / 0.5), 1)) for a, b, radius in ends]


def slanted_ship(seed, band_mhz, cells=(13, 4)):
    """A tapered hull, turned and far from the origin, with a house, a whip at its roof's edge and a crane."""
    random = np.random.default_rng(seed)
    along, across = cells
    plan = np.array([[0, 0], [along, 0.4], [along, across - 0.4], [0, across]]) + random.uniform(
        -0.3, 0.3, (4, 2)
    )
    turn = np.exp(1j * random.uniform(0.2, 1.3))
    corners = (plan @ [1, 1j]) * turn + complex(*random.uniform(-40, 40, 2))
    deck, roof = 2, 4
    storey_m = random.uniform(0.85, 1.1)

    def node(i, j, k):
        u, v = i / along, j / across
        place = corners @ [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v]
        return np.round([place.real, place.imag, k * storey_m], 3)

    def is_solid(i, j, k):
        return (
            0 <= i < along
            and 0 <= j < across
            and (k < deck or (k < roof and 1 <= i < 4 and 1 <= j < across - 1))
        )

    plating = []
    for start, axis in product(np.ndindex(along + 1, across + 1, roof + 1), range(3)):
        step = np.eye(3, dtype=int)
        around = [
            is_solid(*(start - a * step[axis - 1] - b * step[axis - 2])) for a in (0, 1) for b in (0, 1)
        ]
        if any(around) and not all(around) and (start[2] or axis == 2):
            a, b = node(*start), node(*(start + step[axis]))
            plating.append((a, b, np.linalg.norm(b - a) / (2 * np.pi), 1))
    heel, hook = node(along - 6, 1, deck), node(along - 1, across - 1, deck)
    up = np.array([0, 0, round(random.uniform(3.5, 5), 2)])
    crane = np.array([heel, heel + up, hook + up, hook])
    foot, length_m = node(2, 1, roof), round(random.uniform(5, 7), 1)

    def outline(*nodes):
        return [node(i, j, 0)[:2].tolist() for i, j in nodes]

    deck_m, roof_m = node(0, 0, deck)[2], node(0, 0, roof)[2]
    text = HEAD.format(
        foot=foot.tolist(), length_m=length_m, band=list(band_mhz), crane=crane.tolist(), diameter_m=0.05,
        loss_ohm=LOSS_OHM, outline=outline((5, 0), (along, 0), (along, across), (5, across)),
        deck_m=deck_m, head_m=deck_m + 2,
    )  # fmt: skip
    text += BLOCK.format("hull", outline((0, 0), (along, 0), (along, across), (0, across)), 0, deck_m)
    text += BLOCK.format("house", outline((1, 1), (4, 1), (4, across - 1), (1, across - 1)), deck_m, roof_m)
    shares = random.uniform([5.2, 0], [along, across], (60, 2))
    points_m = np.array([node(i, j, deck) + np.array([0, 0, random.choice([1, 1.8])]) for i, j in shares])
    clear = np.min([np.linalg.norm(points_m[:, :2] - leg[:2], axis=1) for leg in (heel, hook)], axis=0) > 1
    return NecShip(text, _rigging(foot, length_m, crane, 0.025) + plating, points_m[clear][:20])


def low_loop(band_mhz):
    """No hull: a long, low hose beside a whip, both standing in the sea. Open, it rings very sharply."""
    foot, crane = np.zeros(3), np.array([[4, 3, 0], [4, 3, 2], [17, 3, 2], [17, 3, 0.0]])
    text = HEAD.format(
        foot=foot.tolist(), length_m=7, band=list(band_mhz), crane=crane.tolist(), diameter_m=0.024,
        loss_ohm=0.1, outline=[[14, 4], [19, 4], [19, 6], [14, 6]], deck_m=0, head_m=2,
    )  # fmt: skip
    return NecShip(text, _rigging(foot, 7, crane, 0.012), np.array([[17, 4.5, 1.0]]), 0.1)


class NecResult(NamedTuple):
    """For a watt."""

    densities_w_m2: np.ndarray
    """At each point, the worst of E and H, and of the gap open and closed."""
    extractable_w: float
    contact_ma: float


def nec_results(program, folder, ship, frequencies_mhz):
    """Each port is driven in turn with the other shorted, and the loads are put on afterwards."""
    gap_segment = ship.wires[1][3]
    cards = ["CE"] + [
        f"GW {tag} {count} {' '.join(f'{each:.4f}' for each in (*start, *end))} {radius:.4f}"
        for tag, (start, end, radius, count) in enumerate(ship.wires, 1)
    ]
    cards += ["GE 1", "GN 1"]
    for mhz, (tag, segment) in product(frequencies_mhz, ((1, 1), (2, gap_segment))):
        cards += [f"FR 0 1 0 0 {mhz} 0"] * (tag == 1) + [
            f"EX 0 {tag} {segment} 0 1 0",
            "RP 0 10 13 1002 0 0 10 30",
        ]
        cards += [f"{kind} 0 1 1 1 {x} {y} {z} 0 0 0" for kind in ("NE", "NH") for x, y, z in ship.points_m]
    (folder / "ship.nec").write_text("\n".join([*cards, "EN", ""]))
    subprocess.run([program, "-i", "ship.nec", "-o", "ship.out"], cwd=folder, check=True, timeout=1200)
    runs = (folder / "ship.out").read_text().split("ANTENNA INPUT PARAMETERS")[1:]
    assert len(runs) == 2 * len(frequencies_mhz)
    ports = (0, ship.wires[0][3] + gap_segment - 1)
    parsed = [_parsed(run, ports, len(ship.points_m)) for run in runs]
    return [_loaded(*pair, ship.gap_loss_ohm) for pair in zip(parsed[::2], parsed[1::2], strict=True)]


def _parsed(run, ports, count):
    currents = re.findall(
        r"^ +\d+ +\d+(?: +\S+){4} +(\S+) +(\S+) +\S+ +\S+ *$", run.split("CURRENTS AND")[1], re.M
    )
    rows = [
        re.search(r"^(?: +-?[\d.]+){3}((?: +-?[\d.]+E\S+ +-?[\d.]+){3}) *$", part, re.M)[1].split()
        for part in re.split(r"NEAR (?:ELECTRIC|MAGNETIC) FIELDS", run)[1:]
    ]
    polar = np.array(rows, dtype=float).reshape(2, count, 3, 2)
    fields = polar[..., 0] * np.exp(1j * np.radians(polar[..., 1])) * np.array([1, Z0_OHM])[:, None, None]
    gain = float(re.search(r"AVERAGE POWER GAIN: *(\S+)", run)[1]) / 2
    return np.array([complex(*map(float, currents[port])) for port in ports]), fields, gain


def _loaded(feed, gap, gap_loss_ohm):
    """Beside a thick wire NEC-2 misjudges a source's voltage. The average gain shows by how much."""
    errors = np.array([feed[2], gap[2]])
    impedances = np.linalg.inv(np.column_stack([feed[0], gap[0]]) / errors)
    fields = np.stack([feed[1], gap[1]], axis=-1) / errors
    lossy = impedances + np.diag([LOSS_OHM, gap_loss_ohm])

    def currents_per_watt(load_ohm):
        currents = np.linalg.solve(lossy + np.diag([0, load_ohm]), [1, 0])
        return currents / np.sqrt(currents[0].real)

    squares = [(np.abs(fields @ (impedances @ currents_per_watt(ohm))) ** 2).sum(axis=-1) for ohm in (0, 1e9)]
    # The best load is found by trying, so that the product's formula has an outside check.
    loads_ohm = np.geomspace(0.05, 2e4, 300)[:, None] + 1j * (
        np.sinh(np.linspace(-10, 10, 601)) / 2 - lossy[1, 1].imag
    )
    at_gap = -lossy[1, 0] / (lossy[1, 1] + loads_ohm)
    efficiency = np.abs(at_gap) ** 2 * loads_ohm.real / (lossy[0, 0] + lossy[0, 1] * at_gap).real
    return NecResult(
        np.max(squares, axis=(0, 1)) / Z0_OHM, efficiency.max(), 1000 * abs(currents_per_watt(500)[1])
    )
