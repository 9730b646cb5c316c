"""Efficiency of the rolled fins on a small tube: fitted to tests, and from conduction along the fin.

Source: Kulikov, Azhippo and Orobtsov, "Choice of rational fin parameters for the tubes of heat exchangers
for viscous liquids" (in Russian), Visnyk NTU "KhPI", 2013, no. 30 (1003), pp. 37–43.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from refnb.errors import InputError
from refnb.inputs import Choice, Number, as_arrays
from refnb.quantities import BORE, FILM_COEFFICIENT, Kind
from refnb.resources import published
from refnb.results import Result, output
from refnb.roots import root_between
from refnb.sentences import Amount, Sentence
from refnb.signatures import shorten_signatures

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["FinnedTube", "experiment", "implied_film_coefficient", "rate"]

Values = Any  # a float, or an array where an input was one

PER_LENGTH_AND_KELVIN = Kind("W/(m·K)", "W/(m·K)", "Btu/(h·ft·°F)", is_difference=True)
AREA_PER_LENGTH = Kind("m²/m", "m²/m", "ft²/ft")

LEVELS = {
    row["factor"]: tuple(float(row[f"{level}_mm"] + "e-3") for level in ("low", "center", "high"))
    for row in published("kulikov_levels")
}
RANGES = {name: (low, high) for name, (low, _, high) in LEVELS.items()}
# The paper gives neither. Its fins are 2.2 and 4 mm high at diameters of 10.2 and 13.8 mm, and rolled fins
# are commonly aluminum.
TESTED_ROOT_DIAMETER = 5.8e-3
ALUMINUM_CONDUCTIVITY = 200.0

FIN_DIAMETER = Number(
    "fin_diameter", "Fin diameter", BORE, 1e-3, 0.3, LEVELS["fin_diameter"][1], "Across the fin tips."
)
PITCH = Number("pitch", "Fin pitch", BORE, 1e-4, 0.05, LEVELS["pitch"][1], "From one fin to the next.")
THICKNESS = Number(
    "thickness", "Mean fin thickness", BORE, 2e-5, 0.01, LEVELS["thickness"][1], "Halfway up the taper."
)
ROOT_DIAMETER = Number(
    "root_diameter", "Root diameter", BORE, 5e-4, 0.25, TESTED_ROOT_DIAMETER, "The tube between the fins."
)
CONDUCTIVITY = Number(
    "conductivity",
    "Fin conductivity",
    PER_LENGTH_AND_KELVIN,
    1,
    2500,
    ALUMINUM_CONDUCTIVITY,
    "The default is for aluminum. The paper does not name its metal.",
)
FILM = Number(
    "film_coefficient",
    "Film coefficient",
    FILM_COEFFICIENT,
    0.1,
    1e5,
    help="If not given, the value that the paper's tests imply for aluminum fins.",
)
METHOD = Choice(
    "method",
    "Efficiency from",
    {"full": "Full equation (1)", "reduced": "Reduced equation (2)", "annular": "Annular-fin theory"},
    "full",
)


@dataclass(frozen=True)
class FinnedTube(Result):
    """A rated finned tube. Each number is a float, or an array in the shape of the inputs.

    Attributes
    ----------
    efficiency
        By the chosen method: a fin's heat over that of a fin that is all at the root's temperature [–].
    conductance
        Heat per meter of tube, and per kelvin from its root to the liquid [W/(m·K)].
    full_efficiency, reduced_efficiency, annular_efficiency
        The efficiency by each method [–].
    fin_height
        From root to tip [m].
    area_per_length
        Outer area per meter of tube [m²/m].
    film_coefficient
        The one that was used [W/(m²·K)].
    warnings
        Sentences to read before you use the result.
    """

    efficiency: Values = output("Fin efficiency")
    conductance: Values = output("Heat per degree", PER_LENGTH_AND_KELVIN)
    full_efficiency: Values = output("Efficiency by the full equation")
    reduced_efficiency: Values = output("Efficiency by the reduced equation")
    annular_efficiency: Values = output("Efficiency by annular-fin theory")
    fin_height: Values = output("Fin height", BORE)
    area_per_length: Values = output("Outer area per length", AREA_PER_LENGTH)
    film_coefficient: Values = output("Film coefficient", FILM_COEFFICIENT)
    warnings: tuple[str, ...] = ()


def rate(
    *,
    fin_diameter: ArrayLike,
    pitch: ArrayLike,
    thickness: ArrayLike,
    method: str = "full",
    root_diameter: ArrayLike = TESTED_ROOT_DIAMETER,
    conductivity: ArrayLike = ALUMINUM_CONDUCTIVITY,
    film_coefficient: ArrayLike | None = None,
) -> FinnedTube:
    """Fin efficiency E of a finned tube, and the heat that the tube passes.

    The conductance is h (E A_fin + A_root) / pitch, with one film coefficient h for any geometry. Every
    number may be an array, and the arrays broadcast.

    Parameters
    ----------
    fin_diameter
        Across the fin tips [m]. The tests cover 10.2 to 13.8 mm.
    pitch
        From one fin to the next [m]. The tests cover 1.6 to 2 mm.
    thickness
        Mean thickness of a fin [m]. The tests cover 0.45 to 0.484 mm.
    method
        "full" and "reduced" are the paper's equations 1 (with a33 corrected) and 2, which are fitted to its
        tests. "annular" is the exact solution for a fin of constant thickness, from `ht`, for any size.
    root_diameter
        Of the tube between the fins [m].
    conductivity
        Of the fin's metal [W/(m·K)]. The default is for aluminum.
    film_coefficient
        Heat transfer coefficient on the fins [W/(m²·K)]. By default, `implied_film_coefficient()`.

    Returns
    -------
    A `FinnedTube`, with `efficiency` [–] and `conductance` [W/(m·K)].

    References
    ----------
    Kulikov, Azhippo and Orobtsov, "Choice of rational fin parameters for the tubes of heat exchangers for
    viscous liquids", 2013.

    Examples
    --------
    >>> tube = rate(fin_diameter=10.2e-3, pitch=2e-3, thickness=0.45e-3)
    >>> round(tube.efficiency, 3), round(tube.annular_efficiency, 3)
    (0.981, 0.981)
    """
    METHOD.check(method)
    given = {
        FIN_DIAMETER: fin_diameter,
        PITCH: pitch,
        THICKNESS: thickness,
        ROOT_DIAMETER: root_diameter,
        CONDUCTIVITY: conductivity,
        FILM: implied_film_coefficient() if film_coefficient is None else film_coefficient,
    }
    tip, pitch, thickness, root, conductivity, film = _broadcast(given)
    _check_above(FIN_DIAMETER, tip, ROOT_DIAMETER, root)
    _check_above(PITCH, pitch, THICKNESS, thickness)
    geometry = dict(zip(LEVELS, (tip, pitch, thickness), strict=True))
    efficiencies = {
        "full": _equation(geometry, reduced=False),
        "reduced": _equation(geometry, reduced=True),
        "annular": _annular(root, tip, thickness, conductivity, film),
    }
    fin_area = np.pi * ((tip**2 - root**2) / 2 + tip * thickness) / pitch
    root_area = np.pi * root * (1 - thickness / pitch)
    values = {
        "efficiency": efficiencies[method],
        "conductance": film * (efficiencies[method] * fin_area + root_area),
        **{f"{name}_efficiency": value for name, value in efficiencies.items()},
        "fin_height": (tip - root) / 2,
        "area_per_length": fin_area + root_area,
        "film_coefficient": film,
    }
    warnings = list(_outside_tests(geometry, root, film / conductivity))
    if method != "annular" and np.any((efficiencies[method] > 1) | (efficiencies[method] <= 0)):
        warnings.append(
            Sentence("The equation gives an efficiency outside 0 to 1 here. Use the annular-fin `method`.")
        )
    plain: dict[str, Any] = {
        name: value if np.ndim(value) else float(value) for name, value in values.items()
    }
    return FinnedTube(**plain, warnings=tuple(warnings))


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
        theory = _annular(TESTED_ROOT_DIAMETER, tests["fin_diameter"], tests["thickness"], 1.0, ratio)
        return float(np.mean(theory - tests["efficiency"]))

    return root_between(excess, 0.01, 100)


def _equation(geometry: dict[str, np.ndarray], *, reduced: bool) -> np.ndarray:
    coded = {
        str(number): (geometry[name] - center) / (high - center)
        for number, (name, (_, center, high)) in enumerate(LEVELS.items(), start=1)
    }
    total = np.zeros_like(coded["1"])
    for row in published("kulikov_equations"):
        if not reduced or row["in_equation_2"] == "yes":
            factors = [coded[digit] for digit in row["symbol"].removeprefix("a") if digit != "0"]
            total = total + float(row["corrected"] or row["printed"]) * np.prod(factors, axis=0)
    return total


def _annular(root: Any, tip: Any, thickness: Any, conductivity: Any, film: Any) -> np.ndarray:
    from ht import fin_efficiency_Kern_Kraus

    m = np.sqrt(2 * film / (conductivity * thickness))
    if np.any(m * tip / 2 > 600):  # where the Bessel functions overflow
        raise InputError(
            "With this `film_coefficient`, `conductivity` and `thickness`, nearly all of the fin is at the "
            "liquid's temperature and does nothing. Check them, or reduce `fin_diameter`."
        )
    return np.vectorize(fin_efficiency_Kern_Kraus, otypes=[float])(root, tip, thickness, conductivity, film)


def _broadcast(given: dict[Number, Any]) -> list[np.ndarray]:
    arrays, _ = as_arrays({declared.name: value for declared, value in given.items()})
    for declared, array in zip(given, arrays, strict=True):
        if (wrong := ~declared.accepts(array)).any():
            raise InputError(declared.objection(array[wrong][0]))
    return [array.copy() for array in np.broadcast_arrays(*arrays)]


def _check_above(larger: Number, values: np.ndarray, smaller: Number, limits: np.ndarray) -> None:
    if (wrong := values <= limits).any():
        raise InputError(
            f"`{larger.name}` is {{value}}, but must be above `{smaller.name}`, {{limit}}.",
            value=larger.amount(values[wrong][0]),
            limit=smaller.amount(limits[wrong][0]),
        )


def _outside_tests(geometry: dict[str, np.ndarray], root: np.ndarray, ratio: np.ndarray) -> Iterator[str]:
    for name, values in geometry.items():
        low, high = RANGES[name]
        # The margin lets a limit through after a round trip to inches.
        if (outside := (values < low * (1 - 1e-4)) | (values > high * (1 + 1e-4))).any():
            yield Sentence(
                f"`{name}` is {{value}}, outside the tested range of {{low}} to {{high}}: "
                "the paper's equations are extrapolated.",
                value=Amount(float(values[outside][0]), BORE, name),
                low=Amount(low, BORE, name),
                high=Amount(high, BORE, name),
            )
    if np.any(abs(root / TESTED_ROOT_DIAMETER - 1) > 0.01):
        yield Sentence(
            "The paper's equations hold for a `root_diameter` of {tested}. "
            "For another one, use annular-fin theory.",
            tested=ROOT_DIAMETER.amount(TESTED_ROOT_DIAMETER),
        )
    if np.any(abs(ratio / _tested_film_over_conductivity() - 1) > 0.1):
        yield Sentence(
            "The paper's equations hold for its own ratio of `film_coefficient` to `conductivity`. "
            "For another ratio, use annular-fin theory."
        )


shorten_signatures(__name__)
