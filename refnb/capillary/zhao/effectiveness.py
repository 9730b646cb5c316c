"""The exchanger's outlet state, by effectiveness and NTU. The paper leaves this step to another model."""

import math
from typing import NamedTuple

from refnb.capillary.model.flow import section
from refnb.capillary.model.heat import heat_flows
from refnb.capillary.model.lookup import liquid_enthalpy, saturated, vapor_enthalpy
from refnb.capillary.model.record import Record
from refnb.capillary.model.suction import exact_gas, trickle_factor
from refnb.capillary.zhao.states import Flow, FlowState
from refnb.properties.interpolation import PropertyTables


class HeatBalance(NamedTuple):
    h_out: float  # of the capillary
    h_suction_out: float
    capped: bool = False  # the flow is a trickle


def counterflow_effectiveness(ntu: float, capacity_ratio: float) -> float:
    if capacity_ratio > 1.0 - 1e-9:
        return ntu / (1.0 + ntu)
    gained = -math.expm1(-ntu * (1.0 - capacity_ratio))
    return gained / (1.0 - capacity_ratio + capacity_ratio * gained)


def heat_balance(flow: Flow, case: Record, mass_flow: float, start: FlowState) -> HeatBalance:
    """Both outlet enthalpies, from the capillary's state at the exchanger's start, with no iteration.

    The suction gas is the weaker stream. A flashing capillary has no heat capacity of its own, so the ratio
    of capacities is that of the streams' changes in temperature, from a first estimate with a ratio of 1.
    """
    tables, p_out = flow.tables, float(case["p_out"])
    h_gas, length = float(case["h_suction_in"]), float(case["exchanger_length"])
    suction = saturated(tables, p_out)
    h_mean = 0.5 * (h_gas + vapor_enthalpy(tables, suction, p_out, start.t))
    gas = exact_gas(tables, case, mass_flow, h_mean, start.t)
    here = section(tables, case, saturated(tables, start.p), start.phase, 0.0, start.p, start.h)
    heat = heat_flows(case, flow.flux, here, gas.t, gas.film)
    cap = trickle_factor(tables, case, mass_flow, gas)
    per_flow = cap * length / mass_flow
    ntu = heat.conductance * per_flow * gas.per_cp

    # The gas heads for the capillary's temperature, or for a mean of that and the room's.
    t_limit = gas.t + heat.to_suction / heat.conductance
    most = vapor_enthalpy(tables, suction, p_out, t_limit) - h_gas
    gain = counterflow_effectiveness(ntu, 1.0) * most
    t_fall = start.t - flow.state(max(p_out, start.p - flow.gradient(start) * length), start.h - gain).t
    if gain:
        gain = counterflow_effectiveness(ntu, min(1.0, max(0.0, t_fall / (gas.per_cp * gain)))) * most
    if math.isnan(case["t_ambient"]):
        return HeatBalance(start.h - gain, h_gas + gain, cap < 1.0)

    t_mean = start.t - 0.5 * t_fall
    t_gas_mean = t_limit - 0.5 * t_fall - gain * gas.per_cp / ntu
    heat = heat_flows(case, flow.flux, here._replace(t=t_mean), t_gas_mean, gas.film)
    h_out = start.h - gain + (heat.to_suction - heat.from_capillary) * per_flow
    # At a low flow, that mean would carry the capillary past the temperatures around it.
    coldest, warmest = sorted((float(case["t_suction_in"]), float(case["t_ambient"])))
    h_out = max(h_out, min(start.h, _enthalpy(tables, start.p, coldest)))
    h_out = min(h_out, max(start.h, _enthalpy(tables, p_out, warmest)))
    return HeatBalance(h_out, h_gas + gain, cap < 1.0)


def _enthalpy(tables: PropertyTables, p: float, t: float) -> float:
    sat = saturated(tables, p)
    if t >= sat.t_dew:
        return vapor_enthalpy(tables, sat, p, t)
    return liquid_enthalpy(tables, sat, p, min(t, sat.t_bubble))
