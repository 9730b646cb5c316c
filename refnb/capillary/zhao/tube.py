"""A whole tube as the sum of its parts (eq. 17), and the searches for its flow or its length (§ 3)."""

import math
from typing import NamedTuple

from refnb.capillary.model.flow import TWO_PHASE
from refnb.capillary.model.guess import cooling_guess, flux_guess
from refnb.capillary.model.record import Record
from refnb.capillary.zhao.effectiveness import HeatBalance, heat_balance
from refnb.capillary.zhao.fits import VolumeFit
from refnb.capillary.zhao.states import Flow, FlowState, Zone
from refnb.capillary.zhao.zones import AdiabaticPath, flash_pressure, line_zones
from refnb.properties import Refrigerant
from refnb.roots import falling_root

TOLERANCE = 5e-5  # of a tube's length
PART_TOLERANCE = 2e-5  # of a part's length
SHORTFALL = 10.0 * TOLERANCE  # zones that are this much too short do not fill their exchanger


class Parts(NamedTuple):
    """The zones in each part of a tube, at one flow. Without an exchanger, all are in the inlet."""

    mass_flow: float
    inlet: list[Zone]
    exchanger: list[Zone]
    outlet: list[Zone]
    balance: HeatBalance | None

    @property
    def zones(self) -> list[Zone]:
        return self.inlet + self.exchanger + self.outlet


def length_of(zones: list[Zone]) -> float:
    return sum([zone.length for zone in zones])


class ZonedTube:
    """One checked case. `printed` is a fit to use in place of one made for each zone."""

    def __init__(self, fluid: Refrigerant, case: Record, printed: VolumeFit | None) -> None:
        self.fluid, self.case, self.printed = fluid, case, printed
        self.diameter, self.p_in, self.p_out, self.h_in = (
            float(case[name]) for name in ("diameter", "p_in", "p_out", "h_in")
        )
        self.area = 0.25 * math.pi * self.diameter**2
        self.entrance_loss = 0.5 * (1.0 + float(case["entrance_loss"])) * float(case["v_in"])  # Pa per G²
        self.has_exchanger = bool(case["exchanger_length"] > 0.0)
        self.start, self.span = float(case["exchanger_start"]), float(case["exchanger_length"])
        self.at_rest = Flow(
            fluid.tables,
            fluid.p_min,
            fluid.p_max,
            self.diameter,
            0.0,
            float(case["roughness"]) / self.diameter,
            int(case["friction"]),
            int(case["viscosity"]),
        )
        self.p_flash = flash_pressure(self.at_rest, self.h_in, self.p_in)
        # Each trial starts its searches from what the last one found.
        self._inlet_stretch = 1.0  # the inlet part's drop in pressure, over that at its first gradient
        self._p_outlet = 0.0  # where the outlet part began

    def rate(self, length: float) -> Parts:
        """The flow at which the zones add up to `length`."""
        parts: Parts

        def excess(ln_flow: float) -> float:
            nonlocal parts
            parts = self._trial(math.exp(ln_flow), length)
            return math.log(max(length_of(parts.zones) / length, 0.02))

        guess = math.log(self._first_flow(length))
        largest = math.log(self.area * math.sqrt((self.p_in - self.p_out) / self.entrance_loss))
        falling_root(excess, guess, -1.8, guess - 30.0, largest, TOLERANCE)
        return parts

    def size(self, mass_flow: float) -> Parts:
        """The zones of a flow. If it chokes too soon, they fall short of the exchanger's end."""
        flow, inlet, balance = self._to_exchanger(mass_flow)
        if balance is None:
            return Parts(mass_flow, inlet, [], [], None)
        start = inlet[-1].end
        beyond = AdiabaticPath(flow, balance.h_out, start.p)
        exchanger: list[Zone] = []

        def excess(p: float) -> float:
            exchanger[:] = self.exchanger_part(flow, start, beyond.state(p))
            return length_of(exchanger) / self.span - 1.0

        drop = flow.gradient(start) * self.span
        lowest = self._exit_pressure(beyond, start.p)
        p_end = falling_root(excess, start.p - drop, -1.0 / drop, lowest, start.p, PART_TOLERANCE)
        if length_of(exchanger) < (1.0 - SHORTFALL) * self.span:
            # A line that chokes by itself is longest before its end, and the search may have stepped past.
            scan = [lowest + (start.p - lowest) * step / 32 for step in range(32)]
            best = max(scan, key=excess)
            p_end = falling_root(excess, best, -1.0 / drop, best, start.p, PART_TOLERANCE)
        return Parts(mass_flow, inlet, exchanger, self.adiabatic_part(beyond, p_end, self.p_out), balance)

    def adiabatic_part(self, path: AdiabaticPath, p_start: float, p_end: float) -> list[Zone]:
        return path.zones(p_start, p_end)

    def exchanger_part(self, flow: Flow, start: FlowState, end: FlowState) -> list[Zone]:
        """Eq. 16's line runs from the exchanger's `start` to the outlet enthalpy and pressure.

        The exchanger follows it down to the pressure at its `end`. There the enthalpy steps to its outlet
        value, as the rest of the tube is adiabatic.
        """
        if end.p >= start.p:
            return []
        b1 = (start.h - end.h) / (start.p - self.p_out)
        return line_zones(flow, start, flow.state(end.p, start.h - b1 * (start.p - end.p)), self.printed)

    def heat_balance(self, flow: Flow, mass_flow: float, start: FlowState) -> HeatBalance:
        return heat_balance(flow, self.case, mass_flow, start)

    def _first_flow(self, length: float) -> float:
        """A rough flow to search from: that of an adiabatic tube with some of the cooling done beforehand."""
        tables, case = self.fluid.tables, self.case.copy()
        case["length"] = length
        mass_flow = self.area * flux_guess(tables, case, self.h_in)
        if not self.has_exchanger:
            return mass_flow
        return self.area * flux_guess(tables, case, self.h_in - 0.25 * cooling_guess(tables, case, mass_flow))

    def _trial(self, mass_flow: float, length: float) -> Parts:
        """Each adiabatic part takes the pressure that its length needs, and the exchanger gets the rest."""
        flow, inlet, balance = self._to_exchanger(mass_flow)
        if balance is None:
            return Parts(mass_flow, inlet, [], [], None)
        start = inlet[-1].end
        beyond = AdiabaticPath(flow, balance.h_out, self._p_outlet or start.p)
        outlet = self._outlet(beyond, start, length - self.start - self.span)
        return Parts(mass_flow, inlet, self.exchanger_part(flow, start, outlet[0].start), outlet, balance)

    def _to_exchanger(self, mass_flow: float) -> tuple[Flow, list[Zone], HeatBalance | None]:
        """The inlet part, and the heat balance if the flow gets as far as an exchanger."""
        flow = self.at_rest._replace(flux=mass_flow / self.area)
        p_entry = max(self.p_out, self.p_in - self.entrance_loss * flow.flux**2)
        path = AdiabaticPath(flow, self.h_in, self.p_flash)
        if not self.has_exchanger:
            return flow, self.adiabatic_part(path, p_entry, self.p_out), None
        zones: list[Zone] = []

        def excess(p: float) -> float:
            zones[:] = self.adiabatic_part(path, p_entry, p)
            return length_of(zones) / self.start - 1.0

        drop = flow.gradient(path.state(p_entry)) * self.start
        if p_entry - drop == p_entry:
            zones = path.zones(p_entry, p_entry)
        else:
            guess = p_entry - self._inlet_stretch * drop
            p_end = falling_root(excess, guess, -1.0 / drop, self.p_out, p_entry, PART_TOLERANCE)
            if p_end == self.p_out:  # it chokes, or runs out of pressure
                return flow, zones, None
            self._inlet_stretch = (p_entry - p_end) / drop
        return flow, zones, self.heat_balance(flow, mass_flow, zones[-1].end)

    def _outlet(self, path: AdiabaticPath, start: FlowState, length: float) -> list[Zone]:
        """The last `length` of the tube, or all that fits below the pressure at the exchanger's `start`."""
        if length <= PART_TOLERANCE * self.span:
            p_exit = self._exit_pressure(path, start.p)
            return path.zones(p_exit, p_exit)
        zones: list[Zone] = []

        def shortfall(p: float) -> float:
            zones[:] = self.adiabatic_part(path, p, self.p_out)
            return 1.0 - length_of(zones) / length

        guess = self._p_outlet or self.p_out + (start.p - self.p_out) * length / (length + self.span)
        slope = -1.0 / (path.flow.gradient(path.state(guess)) * length)
        self._p_outlet = falling_root(shortfall, guess, slope, self.p_out, start.p, PART_TOLERANCE)
        return zones

    def _exit_pressure(self, path: AdiabaticPath, p_highest: float) -> float:
        """The lowest pressure at which the tube can end: the outlet's, or where the flow is sonic."""

        def past_choking(p: float) -> float:
            state = path.state(p)
            sonic = path.sonic_pressure(state, max(TWO_PHASE, state.phase))
            return min(sonic, path.p_flash) / p - 1.0

        return falling_root(past_choking, self.p_out, -1.0 / self.p_out, self.p_out, p_highest, 1e-7)
