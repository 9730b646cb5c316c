"""The model and the refrigerator of Yin, Liu and He, as keywords for `optimize_exchanger`."""

from typing import Any

from refnb.inputs import Choice
from refnb.properties import mixture
from refnb.resources import published

_FLUID = Choice("fluid", "Refrigerant", {"R12": "R12", "R22/R152a": "R22/R152a"})

# The paper gives none of these. Table 1's tubes choke at a dew point near −14 °C, so a colder evaporator
# gives the same flows and lengths. Just below that, their ends and our evaporator are nearly one state.
ASSUMED_T_EVAP = 258.15
ASSUMED_SUCTION_DIAMETER = 6e-3
ASSUMED_FLOWS = {"R12": 3.08 / 3600, "R22/R152a": 2.46 / 3600}  # what the paper's own tubes pass


def stated(name: str) -> list[float]:
    """Figures from the text of Yin, Liu and He's paper.

    Parameters
    ----------
    name
        A name in data/yin_text.csv, such as "r12_exchanger_length".

    Returns
    -------
    Each figure of that name, in SI.
    """
    rows = [row for row in published("yin_text") if row["name"] == name]
    scale, offset = {"mm": (1e-3, 0.0), "°C": (1.0, 273.15)}.get(rows[0]["unit"], (1.0, 0.0))
    return [float(row["value"]) * scale + offset for row in rows]


def yin_case(fluid: str = "R22/R152a") -> dict[str, Any]:
    """The model and the refrigerator of Yin, Liu and He, as keywords for `optimize_exchanger`.

    The model is concentric tubes, the paper's Nusselt and friction laws, and free convection from the room.
    The paper gives no flow, suction bore or evaporating temperature, so we assume them.

    Parameters
    ----------
    fluid
        "R12" or "R22/R152a".

    Returns
    -------
    A dict of keywords, in SI.

    References
    ----------
    Yin, Liu and He, "Optimization of capillary tube of refrigerators with alternative refrigerant
    R22/R152a".

    Examples
    --------
    >>> from refnb.capillary import optimize_exchanger
    >>> round(optimize_exchanger(**yin_case("R12")).length, 1)  # the paper has 3.97 m
    4.0
    """
    [share] = stated("r22_mole_fraction")
    is_blend = _FLUID.check(fluid) != "R12"
    given = "diameter", "outer_diameter", "t_ambient", "t_cond", "t_suction_in"
    return {
        "fluid": mixture({"R22": share, "R152a": 1 - share}, basis="mole") if is_blend else fluid,
        **{name: stated(name)[0] for name in given},
        "mass_flow": ASSUMED_FLOWS[fluid],
        "suction_diameter": ASSUMED_SUCTION_DIAMETER,
        "t_evap": ASSUMED_T_EVAP,
        "layout": "concentric",
        "friction": "yin",
        "films": "yin",
    }
