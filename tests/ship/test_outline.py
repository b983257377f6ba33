from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from radhaz.physics.solids import within_outline
from radhaz.ship.tables.outline import Outline

OUTLINE = TypeAdapter(Outline)
HORSESHOE = ((0, 0), (6, 0), (6, 4), (4, 4), (4, 2), (2, 2), (2, 4), (0, 4))


def test_a_concave_deck_may_be_drawn_either_way_round():
    assert OUTLINE.validate_python(HORSESHOE) == HORSESHOE
    assert OUTLINE.validate_python(HORSESHOE[::-1]) == HORSESHOE[::-1]


def test_a_ring_closed_by_a_drawing_program_is_the_same_outline():
    assert OUTLINE.validate_python([*HORSESHOE, HORSESHOE[0]]) == HORSESHOE


@pytest.mark.parametrize(
    ("point", "inside"), [((1, 3), True), ((3, 3), False), ((3, 1), True), ((-1, 2), False)]
)
def test_the_gap_of_a_horseshoe_is_outside_it(point, inside):
    assert within_outline(HORSESHOE, np.array([point])).tolist() == [inside]


def turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def is_simple(corners):
    """In whole numbers, so that touching is exact."""
    edges = list(zip(corners, corners[1:] + corners[:1], strict=True))
    touches = any(turn(a, b, c) == 0 and min(a, b) < c < max(a, b) for a, b in edges for c in corners)
    crosses = any(
        turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0
        for (a, b), (c, d) in combinations(edges, 2)
    )
    return not touches and not crosses


@settings(max_examples=400)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=3, max_size=7, unique=True))
def test_an_outline_is_refused_exactly_when_it_crosses_or_touches_itself(corners):
    try:
        accepted = bool(OUTLINE.validate_python(corners))
    except ValidationError:
        accepted = False
    assert accepted == is_simple(corners)
