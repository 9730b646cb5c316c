"""The tests of Kulikov, Azhippo and Orobtsov, their equations, and where those hold."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from refnb.fins.inputs import (
    ALUMINUM_CONDUCTIVITY,
    CONDUCTIVITY,
    LEVELS,
    RANGES,
    ROOT_DIAMETER,
    TESTED_ROOT_DIAMETER,
)
from refnb.fins.theory import annular_efficiency
from refnb.quantities import BORE
from refnb.resources import published
from refnb.roots import root_between
from refnb.sentences import Amount, Sentence

if TYPE_CHECKING:
    import pandas as pd


def implied_film_coefficient(*, conductivity: float = ALUMINUM_CONDUCTIVITY) -> float:
    """The film coefficient at which annular-fin theory gives the mean of the paper's 15 tests.

    Parameters
    ----------
    conductivity
        Of the fin's metal [W/(m·K)]. Efficiency fixes only h/k, so the result is proportional to it.

    Returns
    -------
    The film coefficient [W/(m²·K)].

    Examples
    --------
    >>> round(implied_film_coefficient(), -1)
    410.0
    """
    return CONDUCTIVITY.check(conductivity) * _tested_film_over_conductivity()


def experiment() -> "pd.DataFrame":
    """The 15 tests in the paper's table 1.

    Returns
    -------
    A DataFrame with fin_diameter, pitch and thickness [m], and the measured efficiency [–].

    References
    ----------
    Kulikov, Azhippo and Orobtsov, "Choice of rational fin parameters for the tubes of heat exchangers for
    viscous liquids", 2013.

    Examples
    --------
    >>> experiment().loc[6].tolist()
    [0.0102, 0.002, 0.00045, 0.983]
    """
    import pandas as pd

    tests = _tests()
    return pd.DataFrame(tests, index=pd.RangeIndex(1, len(tests["efficiency"]) + 1, name="run"))


def _tests() -> dict[str, np.ndarray]:
    rows = published("kulikov_table_1")
    columns = {
        name: [levels[int(row[f"x{number}"]) + 1] for row in rows]
        for number, (name, levels) in enumerate(LEVELS.items(), start=1)
    }
    columns["efficiency"] = [float(row["measured"]) for row in rows]
    return {name: np.array(column) for name, column in columns.items()}


@cache
def _tested_film_over_conductivity() -> float:
    tests = _tests()

    def excess(ratio: float) -> float:
        theory = annular_efficiency(
            TESTED_ROOT_DIAMETER, tests["fin_diameter"], tests["thickness"], 1.0, ratio
        )
        return float(np.mean(theory - tests["efficiency"]))

    return root_between(excess, 0.01, 100)


def equation(geometry: dict[str, np.ndarray], *, reduced: bool) -> np.ndarray:
    """Equation 1 or 2. It is NaN where it gives an efficiency that no fin can have."""
    coded = {
        str(number): (geometry[name] - center) / (high - center)
        for number, (name, (_, center, high)) in enumerate(LEVELS.items(), start=1)
    }
    total = np.zeros_like(coded["1"])
    for row in published("kulikov_equations"):
        if not reduced or row["in_equation_2"] == "yes":
            factors = [coded[digit] for digit in row["symbol"].removeprefix("a") if digit != "0"]
            total = total + float(row["corrected"] or row["printed"]) * np.prod(factors, axis=0)
    return np.where((total > 0) & (total <= 1), total, np.nan)


def unlike_tests(
    geometry: dict[str, np.ndarray], root: np.ndarray, film_over_conductivity: np.ndarray
) -> tuple[np.ndarray, Sentence]:
    """Which fins are unlike the tested ones, and a clause that says how."""
    causes = []
    for name, values in geometry.items():
        low, high = RANGES[name]
        # The margin lets a limit through after a round trip to inches.
        if (outside := (values < low * (1 - 1e-4)) | (values > high * (1 + 1e-4))).any():
            clause = Sentence(
                f"`{name}` is {{value}}, outside the tested range of {{low}} to {{high}}",
                value=Amount(float(values[outside][0]), BORE, name),
                low=Amount(low, BORE, name),
                high=Amount(high, BORE, name),
            )
            causes.append((outside, clause))
    if (outside := abs(root / TESTED_ROOT_DIAMETER - 1) > 0.01).any():
        tested = ROOT_DIAMETER.amount(TESTED_ROOT_DIAMETER)
        causes.append((outside, Sentence("`root_diameter` is not the tested {tested}", tested=tested)))
    ratio = film_over_conductivity / _tested_film_over_conductivity()
    if (outside := abs(ratio - 1) > 0.1).any():
        clause = Sentence(
            f"the ratio of `film_coefficient` to `conductivity` is {ratio[outside][0]:.3g} times the "
            "tested one"
        )
        causes.append((outside, clause))
    parts = {f"cause_{number}": clause for number, (_, clause) in enumerate(causes)}
    unlike = np.any([np.zeros(root.shape, bool), *(outside for outside, _ in causes)], axis=0)
    return unlike, Sentence("; ".join(f"{{{slot}}}" for slot in parts), **parts)
