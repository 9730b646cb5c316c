import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refnb.roots import falling_root, lowest_where, root_between

CUBES = st.floats(1e-3, 1e3)


@given(CUBES)
def test_each_search_finds_a_cube_root(cube):
    root = math.cbrt(cube)
    assert root_between(lambda x: cube - x**3, 0, 20) == pytest.approx(root, rel=1e-9)
    assert falling_root(lambda x: cube - x**3, 1, -1, 0, 20, 1e-9 * cube) == pytest.approx(root, rel=1e-8)


@given(CUBES)
def test_bisection_ends_where_the_test_holds(limit):
    assert limit <= lowest_where(lambda x: x >= limit, 0, 2e3, 1e-6) <= limit * (1 + 2e-6)


@pytest.mark.parametrize(
    ("function", "root"),
    [
        (lambda x: 8 - x**3, 2.0),
        (lambda x: math.exp(-50 * x) - 0.5, math.log(2) / 50),
        (lambda x: 1.0 if x <= 3 else -1.0, 3.0),
        (lambda x: 1.0, 10.0),
        (lambda x: -1.0 - math.sin(x) ** 2, -1.0),
    ],
)
def test_search_ends_on_the_root_the_jump_or_the_limit(function, root):
    calls = []
    found = falling_root(lambda x: calls.append(x) or function(x), 7.0, -1.0, -1.0, 10.0, 1e-10)
    assert found == calls[-1] == pytest.approx(root, abs=1e-9)
    assert len(calls) < 120
