"""Two-phase specific volume as v = (h + s(p)) / r(p), and the fits to r and s (eqs. 6 to 9)."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from refnb.capillary.inputs import P_IN
from refnb.capillary.model.lookup import saturated
from refnb.errors import InputError
from refnb.inputs import as_arrays, plain
from refnb.properties import FluidLike, refrigerant
from refnb.properties.interpolation import PropertyTables
from refnb.resources import published
from refnb.results import warn

Value = Any  # a float, or an array of them

NARROWEST_FIT = 1e-4  # of the pressure; over less, rounding would hide the curvature


class VolumeFit(NamedTuple):
    """A fit to two-phase specific volume: v = (h + s(p)) / r(p), which is eq. 9.

    Attributes
    ----------
    k1, k2
        Of r = k1 p + k2: [–] and [J/m³].
    c1, c2, c3
        Of s = c1 p² + c2 p + c3: [J/(kg·Pa²)], [J/(kg·Pa)] and [J/kg].
    """

    k1: float
    k2: float
    c1: float
    c2: float
    c3: float

    def r(self, p: Value) -> Value:
        """Eq. 7: the latent heat, over the volume that is gained on boiling.

        Parameters
        ----------
        p
            Pressure [Pa]: a float or an array.

        Returns
        -------
        r [J/m³].
        """
        return self.k1 * _pressure(p) + self.k2

    def s(self, p: Value) -> Value:
        """Eq. 8. It is close to minus the saturated liquid's enthalpy.

        Parameters
        ----------
        p
            Pressure [Pa]: a float or an array.

        Returns
        -------
        s [J/kg].
        """
        p = _pressure(p)
        return (self.c1 * p + self.c2) * p + self.c3

    def volume(self, p: Value, h: Value) -> Value:
        """Eq. 9: specific volume of the two-phase mixture.

        Parameters
        ----------
        p
            Pressure [Pa]: a float or an array.
        h
            Enthalpy [J/kg]: a float or an array.

        Returns
        -------
        The specific volume [m³/kg]. Where the fit gives none above zero, it is NaN, with a `UserWarning`.
        """
        (p, h), _ = as_arrays({"p": p, "h": h})
        volume = equation_9(self, p, h)
        if np.any(volume <= 0):
            warn(["This fit gives no volume here. The state is liquid, or far from the fitted pressures."])
        return plain(np.where(volume > 0, volume, np.nan))


def _pressure(p: Value) -> Value:
    return p if isinstance(p, float) else plain(as_arrays({"p": p})[0][0])


def equation_9(fit: VolumeFit, p: Value, h: Value) -> Value:
    """`VolumeFit.volume` with no checks, and negative where the fit fails."""
    return (h + ((fit.c1 * p + fit.c2) * p + fit.c3)) / (fit.k1 * p + fit.k2)


def exact_r_and_s(tables: PropertyTables, p: float) -> tuple[float, float]:
    """Eqs. 6b and 6c."""
    sat = saturated(tables, p)
    v_fg = sat.v_g - sat.v_l
    return (sat.h_g - sat.h_l) / v_fg, (sat.h_g * sat.v_l - sat.h_l * sat.v_g) / v_fg


def fit_between(tables: PropertyTables, p_low: float, p_high: float) -> VolumeFit:
    p_low = min(p_low, p_high * (1.0 - NARROWEST_FIT))
    middle, half = 0.5 * (p_high + p_low), 0.5 * (p_high - p_low)
    r_low, s_low = exact_r_and_s(tables, p_low)
    r_middle, s_middle = exact_r_and_s(tables, middle)
    r_high, s_high = exact_r_and_s(tables, p_high)

    k1 = (r_high - r_low) / (2.0 * half)
    k2 = (r_low + 4.0 * r_middle + r_high) / 6.0 - k1 * middle
    c1 = (s_low - 2.0 * s_middle + s_high) / (2.0 * half * half)
    c2 = (s_high - s_low) / (2.0 * half) - 2.0 * c1 * middle
    return VolumeFit(k1, k2, c1, c2, s_middle - (c1 * middle + c2) * middle)


def fit_volume(fluid: FluidLike, *, p_low: float, p_high: float) -> VolumeFit:
    """Fit v = (h + c1 p² + c2 p + c3) / (k1 p + k2) to any refrigerant, between two pressures.

    Near the bubble line, h + s is a small difference of large numbers. So the parabola for s passes through
    the true values at both ends and the middle; the line for r is the least-squares one. `method="zhao"`
    makes such a fit for each two-phase zone.

    Parameters
    ----------
    fluid
        A refrigerant's name, or a `Refrigerant`.
    p_low, p_high
        The ends of the range [Pa].

    Returns
    -------
    A `VolumeFit`.

    References
    ----------
    Zhao, Ding and Ren, "Fast Calculation Method for Modeling Non-adiabatic Capillary Tube", 2013,
    eqs. 6 to 9.

    Examples
    --------
    >>> fit = fit_volume("R134a", p_low=6e5, p_high=12e5)
    >>> real = refrigerant("R134a").state(p=8e5, h=260e3)
    >>> round(1 / fit.volume(8e5, 260e3)), round(real.density)
    (310, 312)
    """
    fluid = refrigerant(fluid)
    pressure = replace(P_IN, low=fluid.p_min, high=fluid.p_max, above_low=False)
    p_low = replace(pressure, name="p_low").check(p_low)
    p_high = replace(pressure, name="p_high", low=p_low, above_low=True).check(p_high)
    return fit_between(fluid.tables, p_low, p_high)


def printed_fit(fluid: FluidLike) -> VolumeFit:
    """The coefficients that the paper prints, converted from kPa and kJ/kg to SI.

    Parameters
    ----------
    fluid
        R134a, R600a, R12, R410A or R407C.

    Returns
    -------
    A `VolumeFit`.

    References
    ----------
    Zhao, Ding and Ren, "Fast Calculation Method for Modeling Non-adiabatic Capillary Tube", 2013, Table 2.

    Examples
    --------
    >>> printed_fit("R134a").c3
    -162700.0
    """
    name = refrigerant(fluid).name
    rows = {row["fluid"]: row for row in published("zhao_table_2")}
    if name not in rows:
        raise InputError(
            "`fluid` is {name}, but the printed coefficients are for {names} only. "
            "For other refrigerants, set `coefficients` to fitted.",
            name=name,
            names=", ".join(rows),
        )
    k1, k2, c1, c2, c3 = (float(rows[name][column]) for column in VolumeFit._fields)
    return VolumeFit(k1, 1e3 * k2, 1e-3 * c1, c2, 1e3 * c3)
