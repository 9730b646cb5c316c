"""Which runs to make."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd

from refnb.doe.factors import checked_bounds, decode
from refnb.inputs import Number

CENTER_RUNS = Number(
    "center_runs",
    "Runs at the center",
    low=0,
    high=100,
    default=1,
    whole=True,
    help="Repeating the center measures the scatter of the experiment.",
)
REPLICATES = Number(
    "replicates", "Replicates", low=1, high=100, default=1, whole=True, help="How often every run is made."
)
SEED = Number("seed", "Seed", low=0, whole=True)


def central_composite(
    factors: Mapping[str, Sequence[float]],
    *,
    center_runs: int = 1,
    replicates: int = 1,
    seed: int | None = None,
) -> pd.DataFrame:
    """Plan the runs of a face-centered central composite design.

    For k factors, the runs are the 2^k corners of a box, its center, and the centers of its 2k faces.

    Parameters
    ----------
    factors
        Two to five names, each with its (low, high) levels [any unit].
    center_runs
        How many runs are at the center. Repeating it measures the scatter.
    replicates
        How many times every run is made.
    seed
        A whole number shuffles the runs, so that a drift of the test rig does not look like an effect.

    Returns
    -------
    A DataFrame with a row for each run, and a column for each factor.

    References
    ----------
    Kulikov, Azhippo and Orobtsov, "Choice of rational fin parameters for the tubes of heat exchangers for
    viscous liquids", 2013, table 1, which has the runs in the same order.

    Examples
    --------
    >>> central_composite({"diameter": (10, 14), "pitch": (1.6, 2.0)}).tail(5).to_numpy().tolist()
    [[12.0, 1.8], [14.0, 1.8], [10.0, 1.8], [12.0, 2.0], [12.0, 1.6]]
    """
    bounds = checked_bounds(factors)
    count = len(bounds)
    corners = np.array(list(product((1.0, -1.0), repeat=count)))
    centers = np.zeros((int(CENTER_RUNS.check(center_runs)), count))
    faces = np.kron(np.eye(count), [[1.0], [-1.0]])
    coded = np.tile(np.vstack([corners, centers, faces]), (int(REPLICATES.check(replicates)), 1))
    if seed is not None:
        coded = np.random.default_rng(int(SEED.check(seed))).permutation(coded)
    levels = decode(coded, bounds)
    # Between 0.45 and 0.484 lies 0.467, which binary arithmetic would print as 0.46699999999999997.
    levels[coded == 0] = [float(f"{middle:.15g}") for middle in levels[coded == 0]]
    return pd.DataFrame(levels, columns=list(bounds), index=pd.RangeIndex(1, len(levels) + 1, name="run"))
