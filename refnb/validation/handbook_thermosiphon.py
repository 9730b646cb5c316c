"""The handbook's Tables 4 and 5B beside our figures, and a test of the riser fit on unseen refrigerants."""

from dataclasses import replace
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


def thermosiphon_comparisons() -> list[Comparison]:
    return [*table_4(), *consistent_example(), *table_5b()]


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
    found = []
    for row in published("handbook_table_4"):
        printed, mended = float(row["printed_kPa"]), float(row["mended_kPa"])
        note = "" if printed == mended else f"Misprinted as {printed:.3f}."
        if row["term"].startswith("evaporator"):
            note = "The maker's figure: an input."
        ours = terms[row["term"]] / 1e3
        found.append(
            Comparison(
                _TABLE_4, row["label"], _OWN_VELOCITIES, "kPa", mended, ours, "calculated", 0.05, note=note
            )
        )
    share = 100 * return_loss(terms) / terms["liquid_head"]
    note = "The handbook marks this as within its 25 % limit. It is not."
    return [
        *found,
        Comparison(
            _TABLE_4,
            "Return loss",
            _OWN_VELOCITIES,
            "%",
            given("return_share"),
            share,
            "calculated",
            0.05,
            note=note,
        ),
    ]


def consistent_example() -> list[Comparison]:
    result = thermosiphon.balance(thermosiphon.example(), given("quality"))
    checks = {check.name: check for check in result.checks}
    head = float(published("handbook_table_4")[0]["mended_kPa"])

    def record(
        quantity: str, unit: str, theirs: float, ours: float, tolerance: float, note: str = ""
    ) -> Comparison:
        return Comparison(
            _TABLE_4, quantity, _ONE_FLOW, unit, theirs, ours, "calculated", tolerance, note=note
        )

    return [
        record("Driving head", "kPa", head, result.driving_pressure / 1e3, 0.005),
        replace(record("Surplus", "kPa", given("surplus"), result.surplus / 1e3, 0.3), relative=False),
        record(
            "Circulating flow",
            "kg/s",
            given("stated_flow"),
            result.mass_flow,
            0.05,
            "Its stated flow carries 965 kW, not 1000; its two velocities imply 0.996 and 1.037 kg/s.",
        ),
        record(
            "Least riser velocity", "m/s", given("min_velocity"), checks["riser_velocity"].low or 0.0, 0.05
        ),
        record("Temperature rise", "K", given("temperature_rise"), result.temperature_rise, 0.1),
        record("Pressure margin", "%", given("margin"), 100 * checks["margin"].value, 0.05),
    ]


def table_5b(fluid: str | None = None) -> list[Comparison]:
    """Three comparisons a row, on our properties, for one refrigerant or for all."""
    found = []
    for row in published("handbook_table_5b"):
        if fluid not in (None, row["fluid"]):
            continue
        ours = thermosiphon.riser(row["fluid"], t_sat=t_sat_of(row), diameter=TABLE_DIAMETER)
        misprinted = (row["fluid"], float(row["t_C"])) == MISPRINTED_ROW
        note = "The handbook worked this row out from a misprinted vapor density." if misprinted else ""
        for quantity, unit, column, value, tolerance in (
            ("Least riser flow", "kg/h", "min_flow_kg_per_h", 3600 * ours.min_mass_flow, 0.05),
            ("Static gradient", "kPa/m", "static_kPa_per_m", ours.static_gradient / 1e3, 0.05),
            ("Friction gradient", "kPa/m", "friction_kPa_per_m", ours.friction_gradient / 1e3, 0.1),
        ):
            allowed = None if misprinted else tolerance
            found.append(
                Comparison(
                    _TABLE_5B,
                    quantity,
                    case_of(row),
                    unit,
                    float(row[column]),
                    value,
                    "calculated",
                    allowed,
                    note=note,
                )
            )
    return found


class LeftOut(NamedTuple):
    """The largest relative errors on a refrigerant's rows, by a fit that has not seen them."""

    fluid: str
    min_flow: float
    static_gradient: float
    friction_gradient: float


def leave_one_out() -> list[LeftOut]:
    errors: dict[str, list[tuple[float, float, float]]] = {}
    for state, row in zip(published("handbook_table_5a"), published("handbook_table_5b"), strict=True):
        if (row["fluid"], float(row["t_C"])) == MISPRINTED_ROW:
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
