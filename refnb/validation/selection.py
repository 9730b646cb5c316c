"""Equivalent lengths against a supplier's chart, and the nitrogen test against the `fluids` library."""

import math

from refnb import capillary
from refnb.capillary.design.nitrogen import GAS_CONSTANT
from refnb.resources import published
from refnb.validation.comparison import Comparison

_INCH = 0.0254
_COOLER = {"t_cond": 318.15, "t_evap": 263.15, "subcooling": 5.0}
_NITROGEN_TESTS = (0.66e-3, 3.3, 6e5), (0.8e-3, 3.0, 8e5), (1.5e-3, 2.0, 4e5)  # bore, length, pressure
_T_GAS, _ATMOSPHERE = 293.15, 101325.0
_VISCOSITY = 17.6e-6  # Pa s: CoolProp's nitrogen at 20 °C


def _pipe_flow(diameter: float, length: float, p_in: float) -> float:
    from fluids import friction_factor, isothermal_gas

    factor, density = 0.03, p_in / (GAS_CONSTANT * _T_GAS)
    for _ in range(12):  # the friction factor depends on the flow, and converges in a few rounds
        flow = isothermal_gas(density, factor, P1=p_in, P2=_ATMOSPHERE, L=length, D=diameter)
        factor = friction_factor(4 * flow / (math.pi * diameter * _VISCOSITY), 1e-6 / diameter)
    return flow


def comparisons() -> list[Comparison]:
    found = []
    for row in published("jb_length_factors"):
        old, new = (float(row[name]) * _INCH for name in ("diameter_in", "new_diameter_in"))
        length = capillary.equivalent_length("R134a", diameter=old, length=2, new_diameter=new, **_COOLER)  # type: ignore[arg-type]
        found.append(
            Comparison(
                "J/B Industries, conversion chart",
                "Length factor",
                f"2 m of {row['diameter_in']} in to {row['new_diameter_in']} in, R134a",
                "",
                float(row["length_factor"]),
                length / 2,
                "calculated",
                None,
                note="The chart is a rough rule. It is the same for every refrigerant and length.",
                bounds=(0.05, 0.15),
                method="Equivalent length",
            )
        )
    for diameter, length, p_in in _NITROGEN_TESTS:
        found.append(
            Comparison(
                "fluids, isothermal_gas",
                "Nitrogen flow",
                f"{diameter * 1e3:g} mm × {length:g} m, {p_in / 1e3:g} kPa",
                "kg/h",
                3600 * _pipe_flow(diameter, length, p_in),
                3600 * capillary.nitrogen_flow(diameter=diameter, length=length, p_in=p_in).mass_flow,
                "calculated",
                0.03,
                method="Nitrogen test",
            )
        )
    return found
