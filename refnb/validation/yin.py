"""Yin, Liu and He's Table 1 and stated designs, against their model as it is rebuilt here."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from refnb import capillary
from refnb.capillary import ExchangerOptimum, TubeResult
from refnb.capillary.optimize.yin import stated, yin_case
from refnb.resources import published
from refnb.validation.comparison import EXCHANGER_MODEL, Basis, Comparison, of_method

BLEND = "R22/R152a"
_TABLE, _TEXT = "Yin, Liu and He, Table 1", "Yin, Liu and He, § 4"
_ASSUMED_FLOW = "The paper gives no flow. We took it from these tubes, so their lengths are no evidence."
_ASSUMED_T_EVAP = "The paper gives no evaporating temperature. We chose one that suits these qualities."
_USUAL_T_EVAP = 249.85  # of the compressor rating condition that goes with 54.4 °C and a 32 °C room


def column(name: str) -> NDArray[np.float64]:
    return np.array([float(row[name]) for row in published("yin_table_1")])


def tube(fluid: str, start: ArrayLike, exchanger_length: ArrayLike, **changes: Any) -> TubeResult:
    """A tube of the paper's refrigerator: rated if `changes` gives a length, or else sized."""
    case = yin_case(fluid) | changes
    shared = "suction_diameter", "t_suction_in", "layout", "outer_diameter", "t_ambient", "films"
    case["exchanger"] = capillary.Exchanger(
        start=start, length=exchanger_length, **{name: case.pop(name) for name in shared}
    )
    if "length" not in case:
        return capillary.size(**case)
    del case["mass_flow"]
    return capillary.rate(**case)


def table_1(**changes: Any) -> TubeResult:
    """The seven rows' inlets and exchangers, all at one flow."""
    lengths = column("inlet_length_m"), column("exchanger_length_m")
    return tube(BLEND, *lengths, subcooling=column("subcooling_k"), **changes)


def implied_flows() -> NDArray[np.float64]:
    """The flow through each row's tube, at the paper's own total length."""
    return table_1(length=column("length_m")).mass_flow


def liquid_length() -> float:
    profile = table_1().profile(int(np.argmax(column("subcooling_k"))))
    return float(profile["position"][profile["zone"] != "liquid"].iloc[0])


@cache
def optimum(fluid: str, subcooling: float = 0.0) -> ExchangerOptimum:
    return capillary.optimize_exchanger(**yin_case(fluid), subcooling=subcooling)


def recommended_designs() -> list[tuple[str, float, float, float, float]]:
    """The paper's three choices: fluid, subcooling, inlet length, exchanger length and total length."""
    r12 = [stated(f"r12_{name}")[0] for name in ("inlet_length", "exchanger_length", "length")]
    names = "subcooling_k", "inlet_length_m", "exchanger_length_m", "length_m"
    rows = [
        [float(row[name]) for name in names]
        for row in published("yin_table_1")
        if row["recommended"] == "yes"
    ]
    return [("R12", 0.0, r12[0], r12[1], r12[2]), *((BLEND, a, b, c, d) for a, b, c, d in rows)]


def table_comparisons() -> list[Comparison]:
    ours = table_1()
    cases = [f"{row['subcooling_k']} K, inlet {row['inlet_length_m']} m" for row in published("yin_table_1")]
    enthalpy = column("outlet_enthalpy_kj_per_kg")
    # The paper's enthalpies have another zero, so only their differences can be compared.
    rises = enthalpy - enthalpy[0], (ours.h_out - ours.h_out[0]) / 1e3
    series: list[tuple[str, str, Any, Any, Basis, float, bool, str]] = [
        ("Outlet quality", "", column("outlet_quality"), ours.x_out, "fitted", 0.02, False, _ASSUMED_T_EVAP),
        ("Total length", "m", column("length_m"), ours.length, "fitted", 0.05, True, _ASSUMED_FLOW),
        ("Outlet enthalpy above row 1", "kJ/kg", *rises, "calculated", 2, False, ""),
    ]
    records = [
        Comparison(_TABLE, quantity, case, unit, float(theirs), float(own), basis, tolerance, relative, note)
        for quantity, unit, paper, found, basis, tolerance, relative, note in series
        for case, theirs, own in zip(cases, paper, found, strict=True)
        if theirs  # row 1 does not rise above itself
    ]
    return of_method(EXCHANGER_MODEL, records)


def _length(
    case: str, quantity: str, theirs: float, ours: float, tolerance: float | None, note: str = ""
) -> Comparison:
    return Comparison(
        _TEXT,
        quantity,
        case,
        "m",
        theirs,
        ours,
        "calculated",
        tolerance,
        note=note,
        method="Exchanger optimum",
    )


def text_comparisons() -> list[Comparison]:
    liquid = _length(
        f"{BLEND}, 3 K", "Liquid length", stated("liquid_length_at_3_k")[0], liquid_length(), 0.1
    )
    found = [
        replace(liquid, relative=False, method=EXCHANGER_MODEL),
        Comparison(
            _TABLE,
            "Outlet quality",
            "Row 1, evaporating at −23.3 °C",
            "",
            float(column("outlet_quality")[0]),
            float(table_1(t_evap=_USUAL_T_EVAP).x_out[0]),
            "calculated",
            None,
            relative=False,
            note="The paper gives no evaporating temperature. Its qualities match −15 °C, not −23.3 °C.",
            bounds=(0.03, 0.06),
            method=EXCHANGER_MODEL,
        ),
    ]
    for fluid, subcooling, start, exchanger_length, length in recommended_designs():
        best, record = optimum(fluid, subcooling), partial(_length, f"{fluid}, {subcooling:g} K")
        leaving = best.try_design(start=start, exchanger_length=exchanger_length).t_suction_out - 273.15
        too_warm = f"In the paper's design, our suction gas leaves at {leaving:.1f} °C, above its limit."
        shorter = "A shorter exchanger keeps the suction gas at 32 °C."
        inlet = record("Best inlet length", start, best.start, None, too_warm)
        joined = record("Best exchanger length", exchanger_length, best.exchanger_length, None, shorter)
        total = record("Best total length", length, best.length, 0.05, _ASSUMED_FLOW)
        found += [
            replace(inlet, bounds=(0.03, 0.2)),
            replace(joined, bounds=(-0.3, -0.12)),
            replace(total, basis="fitted"),
        ]
    return found


def comparisons() -> list[Comparison]:
    return table_comparisons() + text_comparisons()
