"""Tables of runs that are no central composite design."""

from itertools import product

import numpy as np
import pandas as pd


def factorial(count):
    return pd.DataFrame(list(product((-1.0, 1.0), repeat=count)), columns=list("abcde")[:count])


def logged_runs(seed, count=30, spread=0.1):
    """A plant's log: the condenser follows the air, so their two temperatures move together."""
    rng = np.random.default_rng(seed)
    air, evaporator = rng.uniform(20, 40, count), rng.uniform(-25, -15, count)
    log = pd.DataFrame(
        {"air": air, "condenser": air + rng.normal(12, spread, count), "evaporator": evaporator}
    )
    return log.assign(cop=true_cop(log) + rng.normal(0, 0.03, count))


def true_cop(levels):
    return 2.0 - 0.03 * (levels["condenser"] - 32) + 0.02 * (levels["evaporator"] + 20)
