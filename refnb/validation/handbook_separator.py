"""The handbook's Table 5A and its worked separator, beside our figures."""

from dataclasses import replace

from refnb import separator
from refnb.properties.phases import Phases, phases_at
from refnb.resources import published
from refnb.separator.droplets import reentrainment, settle
from refnb.validation.comparison import Basis, Comparison

_TABLE_5A = "Alfa Laval, Table 5A"
_EXAMPLE = "Alfa Laval, § 7"
_PROPERTIES = ("vapor_density", "liquid_viscosity", "vapor_viscosity")
_NOTED_DEVIATION = 0.03  # a larger one gets a note with its cause


def given(name: str) -> float:
    """A figure of the handbook's two worked examples, in its own unit."""
    return next(float(row["value"]) for row in published("handbook_examples") if row["name"] == name)


def case_of(row: dict[str, str]) -> str:
    return f"{row['fluid']}, {float(row['t_C']):g} °C"


def t_sat_of(row: dict[str, str]) -> float:
    return 273.15 + float(row["t_C"])


def printed_phases(row: dict[str, str]) -> Phases:
    """A row of Table 5A as the solvers' properties. The table has no surface tension, so we use ours."""
    return replace(
        phases_at(row["fluid"], t_sat_of(row)),
        latent_heat=1e3 * float(row["latent_heat_kJ_per_kg"]),
        liquid_density=float(row["liquid_density_kg_per_m3"]),
        vapor_density=float(row["vapor_density_kg_per_m3"]),
        liquid_viscosity=1e-3 * float(row["liquid_viscosity_mPa_s"]),
        vapor_viscosity=1e-3 * float(row["vapor_viscosity_mPa_s"]),
    )


def table_5a() -> list[Comparison]:
    """Three comparisons for each row. The drag law's two constants were fitted to the settling velocities."""
    found = []
    for row in published("handbook_table_5a"):
        ours, printed = phases_at(row["fluid"], t_sat_of(row)), printed_phases(row)
        settling = float(row["settling_velocity_m_per_s"])
        reentraining = float(row["reentrainment_velocity_m_per_s"])
        on_printed, on_ours = (settle(phases, method="handbook").velocity for phases in (printed, ours))
        compared: list[tuple[str, float, float, Basis, float]] = [
            ("Settling, on the table's properties", settling, on_printed, "fitted", 0.01),
            ("Settling, on our properties", settling, on_ours, "fitted", 0.08),
            ("Re-entrainment, on our properties", reentraining, reentrainment(ours), "calculated", 0.12),
        ]
        for quantity, theirs, velocity, basis, tolerance in compared:
            record = Comparison(_TABLE_5A, quantity, case_of(row), "m/s", theirs, velocity, basis, tolerance)
            if abs(record.deviation) > _NOTED_DEVIATION:
                cause = _cause(ours, printed, reentraining if quantity.startswith("Re-") else None)
                record = replace(record, note=cause)
            found.append(record)
    return found


def _cause(ours: Phases, printed: Phases, printed_reentrainment: float | None) -> str:
    gaps = {name: getattr(ours, name) / getattr(printed, name) - 1 for name in _PROPERTIES}
    if gaps["vapor_density"] < -0.1:
        return f"The table misprints the vapor density. The right value is {ours.vapor_density:.3f} kg/m³."
    if printed_reentrainment is None:
        return f"Our vapor viscosity differs by {gaps['vapor_viscosity']:+.0%}."
    # The velocity is proportional to σ^0.4, so it shows which σ the handbook used.
    implied = ours.surface_tension * (printed_reentrainment / reentrainment(printed)) ** 2.5
    return (
        f"The table implies a surface tension of {1e3 * implied:.3g} mN/m, and ours is "
        f"{1e3 * ours.surface_tension:.3g}. Our liquid viscosity differs by {gaps['liquid_viscosity']:+.0%}."
    )


def worked_example() -> list[Comparison]:
    t_sat = 273.15 + given("t_sat")
    sizing = separator.size_horizontal(
        "R717",
        t_sat=t_sat,
        vapor_flow=given("vapor_flow"),
        fill=given("fill"),
        vapor_velocity=given("vapor_velocity"),
        method="shortcut",
    )
    chosen = separator.Vessel("horizontal", diameter=given("shell_diameter"), length=given("shell_length"))
    rating = separator.rate(
        "R717", vessel=chosen, t_sat=t_sat, vapor_flow=given("vapor_flow"), method="shortcut"
    )
    residence = next(check.value for check in rating.checks if check.name == "residence_time")
    stated = replace(
        phases_at("R717", t_sat),
        liquid_density=given("liquid_density"),
        vapor_density=given("vapor_density"),
        liquid_viscosity=1e-6 * given("liquid_viscosity"),
        surface_tension=1e-3 * given("surface_tension"),
    )
    rows = (
        ("shortcut_velocity", "Settling by the shortcut", "m/s", sizing.settling_velocity, ""),
        ("diameter", "Diameter", "m", sizing.diameter, ""),
        ("shell_diameter", "Standard shell", "m", sizing.shell_diameter, ""),
        (
            "separation_length",
            "Separation length",
            "m",
            sizing.separation_length or 0.0,
            "The handbook finds 0.46 m/s, but then uses 0.47.",
        ),
        ("residence_time", "Residence time in its 3.5 m shell", "s", residence, ""),
        (
            "reentrainment_velocity",
            "Re-entrainment, on its properties",
            "m/s",
            reentrainment(stated),
            "Table 5A has 8.53 m/s for the same state.",
        ),
    )
    return [
        Comparison(_EXAMPLE, quantity, "R717, 0 °C", unit, given(name), ours, "calculated", 0.02, note=note)
        for name, quantity, unit, ours, note in rows
    ]
