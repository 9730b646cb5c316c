"""The state along a tube that the closed forms have solved. They give only each zone's ends and length."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from refnb.capillary.model.lookup import saturated, vapor
from refnb.capillary.model.record import Records
from refnb.capillary.result import ZONES
from refnb.capillary.zhao.fits import printed_fit
from refnb.capillary.zhao.method import solve_parts
from refnb.capillary.zhao.states import Flow, Zone
from refnb.capillary.zhao.tube import Tube
from refnb.errors import NoSolution
from refnb.properties import Refrigerant

if TYPE_CHECKING:
    import pandas as pd

STEPS_PER_ZONE = 24


def profile(fluid: Refrigerant, cases: Records, printed: bool) -> "pd.DataFrame":
    """The one case in `cases`, with the columns of `TubeResult.profile`."""
    import pandas as pd

    case = cases[0]
    if case["mass_flow"] == 0:
        raise NoSolution("Nothing flows, so there is no profile.")
    tube = Tube(fluid, case, printed_fit(fluid) if printed else None)
    parts = solve_parts(tube)
    flow = tube.still._replace(flux=parts.mass_flow / tube.area)
    length = float(case["length"])
    spans = [(parts.inlet, 0.0, length)]
    if parts.balance is not None:
        end = min(length, tube.start + tube.span)
        spans = [(parts.inlet, 0.0, tube.start), (parts.exchanger, tube.start, end)]
        spans += [(parts.outlet, end, length)] if length - end > 1e-9 * length else []

    pieces = [_part(flow, *part) for part in spans if part[0] and part[2] > part[1]]
    position, p, h, t, v, quality, phase = np.vstack(pieces).T
    t_suction = np.full_like(p, np.nan)
    if parts.balance is not None:
        # The method gives the gas only its two ends. Between them it warms as the line falls: with pressure.
        rows = np.flatnonzero((position >= tube.start) & (position <= end))
        share = (p[rows] - p[rows[-1]]) / max(p[rows[0]] - p[rows[-1]], 1e-300)
        h_gas = case["h_suction_in"] + share * (parts.balance.h_suction_out - case["h_suction_in"])
        suction = saturated(fluid.tables, tube.p_out)
        t_suction[rows] = [vapor(fluid.tables, suction, tube.p_out, each).t for each in h_gas.tolist()]
    return pd.DataFrame(
        {
            "position": position,
            "p": p,
            "t": t,
            "quality": quality,
            "enthalpy": h,
            "density": 1.0 / v,
            "velocity": flow.flux * v,
            "zone": ZONES[phase.astype(int)],
            "t_suction": t_suction,
        }
    )


def _part(flow: Flow, zones: list[Zone], start: float, end: float) -> NDArray[np.float64]:
    """Rows of position, p, h, t, v, quality and phase. Inside a zone, eq. 1 shares out its length."""
    rows, steps = [], []
    for zone in [zone for zone in zones if zone.length > 0.0] or zones[-1:]:
        pressures = np.linspace(zone.start.p, zone.end.p, STEPS_PER_ZONE + 1)
        enthalpies = np.linspace(zone.start.h, zone.end.h, STEPS_PER_ZONE + 1)
        states = [flow.state(p, h) for p, h in zip(pressures.tolist(), enthalpies.tolist(), strict=True)]
        gradient = np.array([flow.gradient(state) for state in states])
        to_friction = -np.diff(pressures) - flow.flux**2 * np.diff([state.v for state in states])
        shares = np.maximum(to_friction / (gradient[1:] + gradient[:-1]), 1e-300)
        steps += list(max(zone.length, 1e-300) * (shares / shares.sum()))
        rows += [(*state[:5], zone.phase) for state in states[:-1]]
    rows.append((*states[-1][:5], zone.phase))
    reached = np.cumsum([0.0, *steps])
    position = np.minimum(end, start + (end - start) * (reached / reached[-1]))
    position[-1] = end
    return np.column_stack([position, rows])
