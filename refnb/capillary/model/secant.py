"""A safeguarded secant search for the root of a falling function, stepped by its caller.

Compiled code cannot cache a solver that takes a function, so the caller evaluates and this only advises.
"""

import math
from typing import NamedTuple

from refnb.capillary.model.compiled import inlined

MAX_TRIALS = 200  # a guard against a hang: bisection alone would end in under 60


class Secant(NamedTuple):
    x: float  # where to evaluate next
    low: float  # the function is positive here...
    high: float  # ...and negative here
    slope: float
    max_step: float
    last_x: float
    last_value: float
    last_step: float
    step_before: float


@inlined
def begin(x: float, slope: float, max_step: float, low: float, high: float) -> Secant:
    return Secant(x, low, high, slope, max_step, math.nan, math.nan, math.inf, math.inf)


@inlined
def moved_to(state: Secant, x: float) -> Secant:
    """For a caller that has evaluated somewhere else than advised, such as at a bound."""
    return Secant(x, *state[1:])


@inlined
def advance(state: Secant, value: float) -> Secant:
    """The next step, given the value at `state.x`. The value may be infinite."""
    x, slope = state.x, state.slope
    low = x if value > 0.0 else state.low
    high = state.high if value > 0.0 else x
    if math.isfinite(value) and math.isfinite(state.last_value):
        chord = (value - state.last_value) / (x - state.last_x)
        # Where the function is flat or rises, double the step.
        slope = chord if -math.inf < chord < 0.0 else 0.5 * slope
    step = min(state.max_step, max(-state.max_step, -value / slope))
    # As in Brent's method, bisect unless the steps halve in every two.
    stalled = abs(step) > 0.5 * state.step_before
    if math.isfinite(high - low) and (stalled or not low <= x + step <= high):
        step = 0.5 * (low + high) - x
    return Secant(x + step, low, high, slope, state.max_step, x, value, abs(step), state.last_step)
