"""One frequency of a wire model, solved by momwire: Galerkin's method with linear currents."""

import warnings
from collections import defaultdict
from typing import Any, NamedTuple

import momwire
import numpy as np
import scipy.linalg
import scipy.sparse

from radhaz.physics.boxes import Floats
from radhaz.physics.far_field import wavelength_m
from radhaz.physics.moments.radiation import Phasors
from radhaz.solver.meshing.model import Knot, WireModel

_WORKSPACE_MB = 128


class SolvedFrequency(NamedTuple):
    """For a volt at each port with the others shorted, in each arrangement. Their own loss is left out."""

    frequency_mhz: float
    admittances_s: Phasors
    """Of shape (arrangements, ports, ports)."""
    currents_a: Phasors
    """Of shape (segments, the two ends, arrangements, ports)."""
    loads_w: Phasors
    """In the first arrangement, the matrix M for which port voltages v put v* M v into the model's loads."""


class Solver(momwire.BSplineSolver):  # type: ignore[misc]
    def _solve_with_kcl_ports(
        self, matrix: Phasors, drives: Phasors, junctions: Floats, overwrite: bool = False
    ) -> Phasors:
        """Solve for currents that already balance at each junction, in place of one multiplier for each.

        A grid has a junction to every two wires, so this takes a quarter of the time for the same result.
        """
        rows, columns = np.nonzero(junctions)
        signs = junctions[rows, columns]
        first = np.searchsorted(rows, rows)
        follows = first != np.arange(len(rows))
        # Each unknown is one wire's end, and what must then flow in the first wire of its junction.
        own = np.setdiff1d(np.arange(len(matrix)), columns[~follows])
        partner, share = own.copy(), np.zeros(len(own))
        joined = np.searchsorted(own, columns[follows])
        partner[joined], share[joined] = columns[first[follows]], -signs[follows] / signs[first[follows]]
        basis = scipy.sparse.csr_array(
            (np.append(np.ones(len(own)), share), (np.tile(np.arange(len(own)), 2), np.append(own, partner))),
            shape=(len(own), len(matrix)),
        )
        reduced = np.empty((len(own), len(own)), dtype=complex, order="F")
        for start in range(0, len(own), 256):
            some = slice(start, start + 256)
            reduced[:, some] = basis @ (matrix[:, own[some]] + matrix[:, partner[some]] * share[some])
        factors = scipy.linalg.lu_factor(reduced, overwrite_a=True, check_finite=False)
        currents: Phasors = basis.T @ scipy.linalg.lu_solve(factors, basis @ drives, check_finite=False)
        return currents


def solve_at(model: WireModel, frequency_mhz: float, solver_type: Any = Solver) -> SolvedFrequency:
    ever_absent = sorted(frozenset().union(*model.absences))
    cuts = [
        Knot(wire, along_m)
        for wire in ever_absent
        for along_m in np.linspace(0, model.lengths_m[wire], model.counts[wire] + 1).tolist()
    ]
    knots = list(dict.fromkeys([*model.ports, *model.loads_ohm, *cuts]))
    with warnings.catch_warnings():
        # Its advice is about wires over soil.
        warnings.simplefilter("ignore")
        solver = solver_type(**_description(model, knots), wavelength=wavelength_m(frequency_mhz))
        solution = solver.compute_port_solution()
        # The current at a knot is one coefficient, so numbering the coefficients shows which, and its sign.
        numbers = solver.currents_at_knots(np.arange(1.0, len(solution.coeffs) + 1))
    at_ends = np.rint(np.vstack([np.column_stack([each[:-1], each[1:]]) for each in numbers]).real).astype(
        int
    )
    volts = np.stack([_terminated(model, knots, solution.y, absent) for absent in model.absences])
    coefficients = np.einsum("ck,akp->cap", solution.coeffs, volts)
    currents_a = coefficients[np.abs(at_ends) - 1] * np.sign(at_ends)[..., None, None]
    at_knots = solution.y @ volts
    # What rounding leaves at a port that is not there would pass for a perfect coupling.
    present = np.array([[port.wire not in absent for port in model.ports] for absent in model.absences])
    loaded = at_knots[0, [knots.index(knot) for knot in model.loads_ohm]]
    return SolvedFrequency(
        frequency_mhz,
        np.where(present[..., None], at_knots[:, [knots.index(knot) for knot in model.ports]], 0),
        currents_a.astype(np.complex64),
        loaded.conj().T @ (np.array(list(model.loads_ohm.values()))[:, None] * loaded),
    )


def _description(model: WireModel, knots: list[Knot]) -> dict[str, Any]:
    meeting = defaultdict(list)
    for wire, (start, end) in enumerate(model.wires.tolist()):
        meeting[start].append((wire, "start"))
        meeting[end].append((wire, "end"))
    return {
        "wires": list(model.nodes_m[model.wires]),
        "n_per_edge_per_wire": model.counts.tolist(),
        "wire_radius": model.radii_m.tolist(),
        "junctions": [ends for ends in meeting.values() if len(ends) > 1],
        "feeds": [(wire, along_m, 1.0) for wire, along_m in knots],
        "degree": 1,
        "ground_z": 0.0,
        "n_qp_pair": 6,
        "pair_order_ladder": ((2, 3), (5, 2)),
        "swept_mem_mb": _WORKSPACE_MB,
    }


def _terminated(
    model: WireModel, knots: list[Knot], admittances_s: Phasors, absent: frozenset[int]
) -> Phasors:
    """The voltage at each knot for a volt at each port. A wire is taken away by opening all of its knots."""
    driven = np.array([[knot == port and port.wire not in absent for port in model.ports] for knot in knots])
    is_open = np.array([knot.wire in absent for knot in knots])
    loads_ohm = np.array([model.loads_ohm.get(knot, 0.0) for knot in knots])
    # An open knot passes no current, and at any other V + R I is what drives it.
    scale = np.abs(admittances_s).max()
    equations = np.where(
        is_open[:, None], admittances_s / scale, np.eye(len(knots)) + loads_ohm[:, None] * admittances_s
    )
    # Two knots that meet at a bend are one, so the equations can be too many.
    volts: Phasors = np.linalg.lstsq(equations, driven.astype(complex), rcond=1e-11)[0]
    return volts
