"""The handbook's Tables 4 and 5B beside our figures, and a test of the riser fit on other refrigerants."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from refnb import thermosiphon
from refnb.resources import published
from refnb.separator.pipes import circle_area
from refnb.thermosiphon import upflow
from refnb.thermosiphon.circuit import Circuit, return_loss
from refnb.thermosiphon.inputs import TABLE_QUALITY
from refnb.thermosiphon.table_fit import MISPRINTED_ROW, TABLE_DIAMETER, table_fit
from refnb.validation.comparison import Comparison
from refnb.validation.handbook_separator import case_of, given, printed_phases, t_sat_of

_TABLE_4, _TABLE_5B = "Alfa Laval, Table 4", "Alfa Laval, Table 5B"
_OWN_VELOCITIES, _ONE_FLOW = "Its velocities", "One flow"
# A vapor density 17 % lower lowers the least flow by its square root, 9 %, and no figure by much more.
_MISPRINT_BOUNDS = (-0.1, 0.01)
_FROM_TABLE_5B = "Both come from Table 5B, which our riser is fitted to."
_MAKERS_FIGURE = "This is the maker's figure, so it is an input."
# The lines of Table 4 that cannot test us, and why.
_NO_EVIDENCE = {
    "downcomer_elbows": "Misprinted as −0.030, and summed as −0.30. This figure is our own correction.",
    "evaporator_channels": _MAKERS_FIGURE,
    "evaporator_port": _MAKERS_FIGURE,
    "riser_static": _FROM_TABLE_5B,
    "riser_friction": _FROM_TABLE_5B,
}


def _in_table_4(
    case: str, quantity: str, unit: str, theirs: float, ours: float, tolerance: float, note: str = ""
) -> Comparison:
    return Comparison(_TABLE_4, quantity, case, unit, theirs, ours, "calculated", tolerance, note=note)


def table_4() -> list[Comparison]:
    """Each line, at the velocity that the handbook gives for that pipe. Its flows disagree by 9 %."""
    loop = thermosiphon.example()
    circuit, phases, quality = Circuit(loop), loop.phases, given("quality")

    def terms_at(flow: float) -> dict[str, float]:
        return circuit.terms(quality, flow * quality * phases.latent_heat)

    down = terms_at(given("downcomer_velocity") * phases.liquid_density * circle_area(loop.downcomer.bore))
    up = terms_at(
        given("riser_velocity") * phases.homogeneous_density(quality) * circle_area(loop.riser.bore)
    )
    terms = {
        name: {"downcomer": down, "riser": up}.get(name.split("_")[0], circuit.terms(quality))[name]
        for name in up
    }
    record, found = partial(_in_table_4, _OWN_VELOCITIES), []
    for row in published("handbook_table_4"):
        printed, corrected = float(row["printed_kPa"]), float(row["mended_kPa"])
        note = "" if printed == corrected else f"Misprinted as {printed:.3f}."
        line = record(row["label"], "kPa", corrected, terms[row["term"]] / 1e3, 0.05, note)
        why = _NO_EVIDENCE.get(row["term"])
        found.append(replace(line, basis="fitted", note=why) if why else line)
    share = 100 * return_loss(terms) / terms["liquid_head"]
    note = "The handbook marks this as within its limit of 25 %, but it is above the limit."
    return [*found, record("Return loss", "%", given("return_share"), share, 0.05, note)]


def consistent_example() -> list[Comparison]:
    """The whole loop, with the one flow that its capacity needs."""
    result = thermosiphon.balance(thermosiphon.example(), given("quality"))
    checks = {check.name: check for check in result.checks}
    head = float(published("handbook_table_4")[0]["mended_kPa"])
    flow_note = "Its stated flow carries 965 kW, not 1000. Its two velocities imply 0.996 and 1.037 kg/s."
    least_velocity = checks["riser_velocity"].low or 0.0
    record = partial(_in_table_4, _ONE_FLOW)
    least = record("Least riser velocity", "m/s", given("min_velocity"), least_velocity, 0.05, _FROM_TABLE_5B)
    return [
        record("Driving head", "kPa", head, result.driving_pressure / 1e3, 0.005),
        replace(record("Surplus", "kPa", given("surplus"), result.surplus / 1e3, 0.3), relative=False),
        record("Circulating flow", "kg/s", given("stated_flow"), result.mass_flow, 0.05, flow_note),
        replace(least, basis="fitted"),
        record("Temperature rise", "K", given("temperature_rise"), result.temperature_rise, 0.1),
        record("Pressure margin", "%", given("margin"), 100 * checks["margin"].value, 0.05),
    ]


def table_5b() -> list[Comparison]:
    """Three comparisons for each row, on our properties. The riser is fitted to all rows but one."""
    found = []
    for row in published("handbook_table_5b"):
        ours = thermosiphon.riser(row["fluid"], t_sat=t_sat_of(row), diameter=TABLE_DIAMETER)
        for quantity, unit, column, value, tolerance in (
            ("Least riser flow", "kg/h", "min_flow_kg_per_h", 3600 * ours.min_mass_flow, 0.05),
            ("Static gradient", "kPa/m", "static_kPa_per_m", ours.static_gradient / 1e3, 0.05),
            ("Friction gradient", "kPa/m", "friction_kPa_per_m", ours.friction_gradient / 1e3, 0.1),
        ):
            record = Comparison(
                _TABLE_5B, quantity, case_of(row), unit, float(row[column]), value, "fitted", tolerance
            )
            if _is_misprinted(row):
                note = "The handbook calculated this row from a misprinted vapor density."
                record = replace(
                    record, basis="calculated", tolerance=None, bounds=_MISPRINT_BOUNDS, note=note
                )
            found.append(record)
    return found


def _is_misprinted(row: dict[str, str]) -> bool:
    return (row["fluid"], float(row["t_C"])) == MISPRINTED_ROW


class LeftOut(NamedTuple):
    """The largest relative errors on a refrigerant's rows, by a fit that was made without them."""

    fluid: str
    min_flow: float
    static_gradient: float
    friction_gradient: float


def leave_one_out() -> list[LeftOut]:
    """Test the riser's fits to the handbook's Table 5B, on refrigerants that they were not fitted to.

    For each refrigerant, the fits are made again without its rows, and then predict those rows.

    Returns
    -------
    A named tuple for each refrigerant: `fluid`, then the largest relative errors [–] in `min_flow`,
    `static_gradient` and `friction_gradient`.

    References
    ----------
    Alfa Laval, refrigeration handbook, appendix II, Tables 5A and 5B.

    Examples
    --------
    >>> max(errors.min_flow for errors in leave_one_out()) < 0.05
    True
    """
    errors: dict[str, list[tuple[float, float, float]]] = {}
    for state, row in zip(published("handbook_table_5a"), published("handbook_table_5b"), strict=True):
        if _is_misprinted(row):
            continue
        fit, phases = table_fit(without=row["fluid"]), printed_phases(state)
        number = fit.min_wallis_number(phases, TABLE_QUALITY)
        flow = upflow.flow_at_wallis_number(phases, TABLE_DIAMETER, TABLE_QUALITY, number)
        static = upflow.static_gradient(phases, fit.holdup(phases, TABLE_QUALITY))
        friction = fit.vapor_multiplier(phases, TABLE_QUALITY) * upflow.single_phase_gradient(
            TABLE_QUALITY * flow, TABLE_DIAMETER, phases.vapor_density, phases.vapor_viscosity
        )
        errors.setdefault(row["fluid"], []).append(
            (
                abs(3600 * flow / float(row["min_flow_kg_per_h"]) - 1),
                abs(static / 1e3 / float(row["static_kPa_per_m"]) - 1),
                abs(friction / 1e3 / float(row["friction_kPa_per_m"]) - 1),
            )
        )
    return [LeftOut(fluid, *map(max, zip(*rows, strict=True))) for fluid, rows in errors.items()]
