"""Every root search in plain Python. The compiled model has its own, in `capillary.model.secant`."""

import math
from collections.abc import Callable

MAX_TRIALS = 200  # bisection alone would end in under 60


def root_between(function: Callable[[float], float], low: float, high: float, **options: float) -> float:
    """The root of a continuous function that changes sign, by Brent's method. `options` are `brenth`'s."""
    from fluids.numerics import brenth  # scipy.optimize takes too long to import for a page

    return float(brenth(function, low, high, q=True, **options))  # q: quadratic steps, as in scipy's brentq


def lowest_where(holds: Callable[[float], bool], low: float, high: float, tolerance: float) -> float:
    """By bisection, the lowest x at which a yes-or-no test holds. It holds at `high`, and at the answer.

    `tolerance` is a fraction of the answer.
    """
    while high - low > tolerance * high:
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def falling_root(
    function: Callable[[float], float], x: float, slope: float, low: float, high: float, tolerance: float
) -> float:
    """Where a falling function comes within `tolerance` of zero, by secants that bisection keeps in bounds.

    It starts from a guess `x` and a `slope`, and so takes fewer steps than a search from a bracket.
    If it has no root between `low` and `high`, this is the nearer limit. If it jumps over zero, this is the
    positive side of the jump. The last call of `function` is always at the point returned.
    """
    positive_at, negative_at = -math.inf, math.inf
    last_x = last_value = math.nan
    last_step = step_before = math.inf
    x = min(high, max(low, x))
    for _ in range(MAX_TRIALS):
        value = function(x)
        if abs(value) <= tolerance or x == (high if value > 0.0 else low):
            return x
        if value > 0.0:
            positive_at = x
        else:
            negative_at = x
        if negative_at - positive_at <= 1e-13 * abs(x):
            function(positive_at)
            return positive_at

        if x != last_x and not math.isnan(last_x):
            secant = (value - last_value) / (x - last_x)
            slope = secant if secant < 0.0 else 0.25 * slope  # where it is flat or rises, stride on
        target = min(high, max(low, x - value / slope))
        stalled = abs(target - x) > 0.5 * step_before
        if negative_at - positive_at < math.inf and (stalled or not positive_at < target < negative_at):
            target = 0.5 * (positive_at + negative_at)
        elif target == x:
            target = math.nextafter(x, high if value > 0.0 else low)
        last_x, last_value, last_step, step_before = x, value, abs(target - x), last_step
        x = target
    function(x)
    return x
