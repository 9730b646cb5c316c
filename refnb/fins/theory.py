"""Conduction along an annular fin of constant thickness."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from refnb.errors import InputError
from refnb.sentences import Sentence

_THIN_BIOT_NUMBER = 0.1  # the usual limit for taking a solid to have one temperature across it


def annular_efficiency(root: Any, tip: Any, thickness: Any, conductivity: Any, film: Any) -> np.ndarray:
    from ht import fin_efficiency_Kern_Kraus

    m = np.sqrt(2 * film / (conductivity * thickness))
    if np.any(m * tip / 2 > 600):  # where the Bessel functions overflow
        raise InputError(
            "With this `film_coefficient`, `conductivity` and `thickness`, nearly all of the fin is at the "
            "liquid's temperature and does nothing. Check them, or reduce `fin_diameter`."
        )
    exact = np.vectorize(fin_efficiency_Kern_Kraus, otypes=[float])(root, tip, thickness, conductivity, film)
    return np.minimum(exact, 1.0)  # for a very low fin, rounding can pass 1


def thick_fin_warnings(
    thickness: np.ndarray, conductivity: np.ndarray, film: np.ndarray
) -> Iterator[Sentence]:
    if (biot := np.max(film * thickness / (2 * conductivity), initial=0)) > _THIN_BIOT_NUMBER:
        yield Sentence(
            f"With this `thickness` and `conductivity`, the fin's faces are not at the temperature of its "
            f"middle (a Biot number of {biot:.2g}). Theory leaves that out, so it gives too much heat."
        )
