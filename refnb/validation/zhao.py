"""Zhao, Ding and Ren: the flows of Table 3, the fits of Table 2, and the claim of 2 %."""

from functools import cache
from typing import Any

from refnb import capillary
from refnb.capillary.zhao import printed_fit
from refnb.properties import refrigerant
from refnb.resources import published
from refnb.validation.comparison import EXCHANGER_MODEL, Comparison

AUTHORS = "Zhao, Ding and Ren"
CLAIM = 0.02
DRAWN, ROUGH = 1e-6, 5e-6  # m
TABLE_3 = {row["fluid"]: row for row in published("zhao_table_3")}

_METHOD = "Zhao's method"
_CLAIM_NOTE = (
    "Both flows are ours, so this tests only the closed forms. It holds partly because two errors cancel, "
    "and only with our reading of eq. 16."
)
_ROUGHNESS_NOTE = (
    "The paper gives no friction law, roughness or film coefficient. "
    "To match its flows, the tube must be much rougher than drawn copper."
)
_FIT_NOTE = (
    "One parabola for s(p) cannot follow the bubble line over the whole range of pressure. "
    "So the method makes a new fit for each zone, unless you choose the printed coefficients."
)


def paper_case() -> dict[str, Any]:
    """Table 1 as keywords of `capillary.rate`. We take the exchanger as lateral and insulated."""
    scale = {"K": 1.0, "m": 1.0, "mm": 1e-3}
    given = {row["name"]: float(row["value"]) * scale[row["unit"]] for row in published("zhao_table_1")}
    return {
        **{name: given[name] for name in ("diameter", "t_cond", "t_evap", "subcooling")},
        "length": given["inlet_length"] + given["exchanger_length"] + given["outlet_length"],
        "exchanger": capillary.Exchanger(
            start=given["inlet_length"],
            length=given["exchanger_length"],
            suction_diameter=given["suction_diameter"],
            t_suction_in=given["t_suction_in"],
        ),
    }


@cache
def paper_tube(fluid: str, method: str = "distributed", roughness: float = DRAWN) -> capillary.TubeResult:
    return capillary.rate(fluid, **paper_case(), method=method, roughness=roughness)


def comparisons() -> list[Comparison]:
    return claim_comparisons() + flow_comparisons() + fit_comparisons()


def claim_comparisons() -> list[Comparison]:
    """The closed forms against a distributed model with the same friction and film laws."""
    return [
        Comparison(
            f"{AUTHORS}, abstract and Table 3",
            "Flow by Zhao's method, divided by flow by the distributed model",
            f"{fluid} (Table 3: {row['deviation_percent'].replace('-', '−')} %)",
            "",
            1.0,
            paper_tube(fluid, "zhao").mass_flow / paper_tube(fluid).mass_flow,
            "calculated",
            CLAIM,
            note=_CLAIM_NOTE,
            method=_METHOD,
        )
        for fluid, row in TABLE_3.items()
    ]


def flow_comparisons() -> list[Comparison]:
    return [
        Comparison(
            f"{AUTHORS}, Table 3",
            f"Flow by the distributed model, with our roughness at {1e6 * roughness:g} µm",
            fluid,
            "g/s",
            float(row["distributed_g_per_s"]),
            1e3 * paper_tube(fluid, roughness=roughness).mass_flow,
            "calculated",
            None,
            note=_ROUGHNESS_NOTE,
            bounds=bounds,
            method=EXCHANGER_MODEL,
        )
        for roughness, bounds in ((DRAWN, (0.17, 0.29)), (ROUGH, (-0.02, 0.13)))
        for fluid, row in TABLE_3.items()
    ]


def fit_comparisons() -> list[Comparison]:
    """Eq. 9 with Table 2 against real volumes: where it does well, and where it does not."""
    records = []
    for where, share, quality, tolerance, note in (
        ("half the inlet pressure, quality 0.5", 0.5, 0.5, 0.05, ""),
        ("the outlet pressure, quality 0.3", None, 0.3, None, _FIT_NOTE),
    ):
        for fluid in TABLE_3:
            tube = paper_tube(fluid)
            saturated = refrigerant(fluid).saturation(p=share * tube.p_in if share else tube.p_out)
            h = saturated.liquid_enthalpy + quality * saturated.latent_heat
            records.append(
                Comparison(
                    f"{AUTHORS}, Table 2",
                    f"Specific volume at {where}",
                    fluid,
                    "L/kg",
                    1e3 * printed_fit(fluid).volume(saturated.p, h),
                    1e3 / refrigerant(fluid).state(p=saturated.p, h=h).density,
                    "calculated",
                    tolerance,
                    note=note,
                    bounds=None if tolerance else (0.1, 0.4),
                    method=_METHOD,
                )
            )
    return records
