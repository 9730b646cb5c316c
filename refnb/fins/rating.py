"""`rate`: the efficiency of a finned tube's fins, and the heat that it passes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from refnb.errors import InputError, NoSolution
from refnb.fins.inputs import (
    ALUMINUM_CONDUCTIVITY,
    AREA_PER_LENGTH,
    CONDUCTIVITY,
    EXTRAPOLATE,
    FILM,
    FIN_DIAMETER,
    LEVELS,
    METHOD,
    PER_LENGTH_AND_KELVIN,
    PITCH,
    ROOT_DIAMETER,
    TESTED_ROOT_DIAMETER,
    THICKNESS,
)
from refnb.fins.paper import equation, implied_film_coefficient, unlike_tests
from refnb.fins.theory import annular_efficiency, thick_fin_warnings
from refnb.inputs import Number, as_arrays, plain
from refnb.quantities import BORE, FILM_COEFFICIENT
from refnb.results import Result, output
from refnb.sentences import Sentence

Values = Any  # a float, or an array where an input was one

_BY_THEORY = "The paper's equations do not hold here, so annular-fin theory gives the efficiency: {causes}."
_EXTRAPOLATED = "The paper's equations are extrapolated, and may be far off: {causes}."
_NOT_COMPARABLE = "The paper's equations are no check on theory here: {causes}."
_ASSUMED_FILM = (
    "No `film_coefficient` is given, so it is {film}, as in the paper's tests of small fins in a viscous "
    "liquid. In air it is far lower. Give your own."
)


@dataclass(frozen=True)
class FinnedTube(Result):
    """A rated finned tube. Each number is a float, or an array in the shape of the inputs.

    Attributes
    ----------
    efficiency
        A fin's heat over that of a fin that is all at the root's temperature [–].
    conductance
        Heat per meter of tube, and per kelvin from its root to the liquid [W/(m·K)].
    full_efficiency, reduced_efficiency, annular_efficiency
        The efficiency by each method [–]. The first two mean little unless `like_tests`, and are NaN where
        the equation gives a value outside 0 to 1.
    like_tests
        Whether the fin, its metal and its liquid are like those of the paper's tests.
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
    like_tests: Values = output("Like the tested fins")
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
    extrapolate: bool = False,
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
        tests. "annular" is the exact solution for a thin fin of constant thickness, from `ht`. A fin of
        another size, metal or film coefficient than the tested ones gets "annular", with a warning.
    root_diameter
        Of the tube between the fins [m].
    conductivity
        Of the fin's metal [W/(m·K)]. The default is for aluminum.
    film_coefficient
        Heat transfer coefficient on the fins [W/(m²·K)]. By default, `implied_film_coefficient()`.
    extrapolate
        True to use the paper's equation even for a fin that is unlike the tested ones.

    Returns
    -------
    A `FinnedTube`, with `efficiency` [–] and `conductance` [W/(m·K)].

    Raises
    ------
    NoSolution
        With `extrapolate`, the equation gives an efficiency outside 0 to 1.

    References
    ----------
    Kulikov, Azhippo and Orobtsov, "Choice of rational fin parameters for the tubes of heat exchangers for
    viscous liquids", 2013.

    Examples
    --------
    >>> tube = rate(fin_diameter=10.2e-3, pitch=2e-3, thickness=0.45e-3)
    >>> round(tube.efficiency, 3), round(tube.annular_efficiency, 3)
    (0.981, 0.981)
    >>> round(rate(fin_diameter=12e-3, pitch=1.8e-3, thickness=0.467e-3, conductivity=16).efficiency, 2)
    0.68
    """
    method, extrapolate = METHOD.check(method), EXTRAPOLATE.check(extrapolate)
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
        "full": equation(geometry, reduced=False),
        "reduced": equation(geometry, reduced=True),
        "annular": annular_efficiency(root, tip, thickness, conductivity, film),
    }
    unlike, causes = unlike_tests(geometry, root, film / conductivity)
    efficiency = np.where(unlike & (not extrapolate), efficiencies["annular"], efficiencies[method])
    if np.isnan(efficiency).any():
        raise NoSolution(
            "The equation gives an efficiency outside 0 to 1 here: {causes}. Leave out `extrapolate`.",
            causes=causes,
        )
    warnings = []
    if unlike.any():
        template = _NOT_COMPARABLE if method == "annular" else _EXTRAPOLATED if extrapolate else _BY_THEORY
        warnings.append(Sentence(template, causes=causes))
        if film_coefficient is None:
            warnings.append(Sentence(_ASSUMED_FILM, film=FILM.amount(implied_film_coefficient())))
    warnings += thick_fin_warnings(thickness, conductivity, film)
    fin_area = np.pi * ((tip**2 - root**2) / 2 + tip * thickness) / pitch
    root_area = np.pi * root * (1 - thickness / pitch)
    values = {
        "efficiency": efficiency,
        "conductance": film * (efficiency * fin_area + root_area),
        **{f"{name}_efficiency": value for name, value in efficiencies.items()},
        "fin_height": (tip - root) / 2,
        "area_per_length": fin_area + root_area,
        "film_coefficient": film,
        "like_tests": ~unlike,
    }
    return FinnedTube(**{name: plain(value) for name, value in values.items()}, warnings=tuple(warnings))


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
