"""The charts and tables of the thermosiphon page."""

from dataclasses import replace

import numpy as np

from refnb import thermosiphon
from refnb.errors import NoSolution
from refnb.quantities import (
    BORE,
    PERCENT,
    PLANT_MASS_FLOW,
    PLANT_POWER,
    PRESSURE_DIFFERENCE,
    PRESSURE_GRADIENT,
    VELOCITY,
)
from refnb.resources import published
from refnb.sentences import Amount, Sentence
from refnb.thermosiphon import Loop, inputs
from refnb.thermosiphon.circuit import TERM_LABELS, Circuit, driving_pressure, losses, return_loss
from refnb.thermosiphon.design import PartLoad, RiserSizes
from refnb.thermosiphon.equilibrium import Balance
from refnb.ui import Axis, Block, Chart, Column, Note, Table, theme
from refnb.validation.handbook_separator import given


def waterfall(design: Balance) -> Chart:
    """Each line's fittings are one step here; `table_4` lists them singly."""
    steps: dict[str, float] = {}
    for name, value in design.terms.items():
        line, _, part = name.partition("_")
        is_fitting = line in inputs.LINES and part not in ("friction", "static")
        label = f"{line.capitalize()} fittings" if is_fitting else TERM_LABELS[name]
        steps[label] = steps.get(label, 0.0) + value
    # To the pascal, so that a balanced loop shows no rounding error as its surplus.
    running = np.cumsum([0.0, *steps.values()]).round()
    room = 0.35 * max(np.ptp(running), 1.0)  # for the figures beside the bars
    chart = Chart(
        f"Around the loop at the design quality, {design.quality:.3g}",
        Axis("Pressure", PRESSURE_DIFFERENCE, range=(running.min() - room, running.max() + room / 5)),
        Axis("Term"),
        layout={"uniformtext": {"minsize": 11, "mode": "show"}},
    )
    return chart.waterfall(
        list(steps), np.diff(running).tolist(), "Deficit" if running[-1] < 0 else "Surplus"
    )


def characteristic(loop: Loop, design: Balance, operating: Balance | None) -> Chart:
    circuit = Circuit(loop)
    crossings = [1 / quality for quality in (operating.equilibria if operating else ())]
    most = 1.8 * max([design.circulation_ratio, *crossings])
    ratios = np.geomspace(1, most, 60)
    terms = [circuit.terms(1 / ratio) for ratio in ratios.tolist()]
    chart = Chart(
        "The operating point",
        Axis("Circulation ratio", log=most > 20),
        Axis("Pressure", PRESSURE_DIFFERENCE),
        layout={"yaxis": {"rangemode": "tozero"}},
    )
    chart.line(ratios, list(map(driving_pressure, terms)), "Driving")
    chart.line(ratios, list(map(losses, terms)), "All losses", dash="dash")
    chart.line(ratios, list(map(return_loss, terms)), "Return loss", dash="dot")
    if "inlet_valve" in design.terms:
        opened = [losses(each) + each["inlet_valve"] for each in terms]
        chart.line(ratios, opened, "Valve open", dash="dashdot", width=1.5)
    chart.mark(design.circulation_ratio, design.losses, "Design", position="bottom right", symbol="diamond")
    for ratio in crossings:
        chosen = operating is not None and ratio == operating.circulation_ratio
        chart.mark(
            ratio, design.driving_pressure, "Operating point" if chosen else "Also", position="top left"
        )
    return chart


def part_load_charts(result: PartLoad) -> list[Block]:
    notes: list[Block] = []
    if not result.points:
        return [Note("The loop cannot circulate at any load from 10 to 120 %.", warning=True)]
    loads, qualities, velocities, least = zip(*result.points, strict=True)
    load_axis, from_zero = Axis("Load", PLANT_POWER), {"yaxis": {"rangemode": "tozero"}}
    speed = Chart("The riser at part load", load_axis, Axis("Mixture velocity", VELOCITY), layout=from_zero)
    speed.line(loads, velocities, "In the riser").line(loads, least, "Least for stable upflow", dash="dash")
    circulation = Chart("Quality at part load", load_axis, Axis("Quality"), layout=from_zero)
    circulation.line(loads, qualities)
    if (limit := result.min_stable_capacity) is not None:
        for chart in (speed, circulation):
            chart.band(x=(0, limit), label="Riser unstable", color=theme.VERMILION)
        template = (
            "The riser is unstable below {limit}, or {share} of this load. For a lower load, use a narrower "
            "riser or two in parallel, or close a valve before the evaporator as the load falls."
        )
        share = Amount(round(result.min_stable_share or 0.0, 2), PERCENT)
        notes.append(Note(Sentence(template, limit=Amount(limit, PLANT_POWER), share=share)))
    return [speed, circulation, *notes]


def riser_size_table(loop: Loop, result: RiserSizes) -> Table:
    """The suitable sizes and the present one, with two more on either side."""
    sizes = result.sizes
    nearest = min(range(len(sizes)), key=lambda index: abs(sizes[index].bore - loop.riser.bore))
    marked = [nearest, *(index for index, size in enumerate(sizes) if size.name in result.suitable)]
    shown = sizes[max(0, min(marked) - 2) : max(marked) + 3]
    columns: list[Column | str] = [
        "Size",
        Column("Bore", BORE),
        Column("Velocity", VELOCITY, 3),
        Column("Least", VELOCITY, 3),
        Column("Return loss", PERCENT, 3),
        Column("Margin", PERCENT, 3),
        "Verdict",
        "With no valve",
    ]
    rows = [
        (
            *size[:-2],
            ("✓ " if size.name in result.suitable else "✗ ") + size.verdict,
            "✓ stable" if size.stable_unthrottled else "✗ slug flow, or dry",
        )
        for size in shown
    ]
    return Table("Standard risers at the design quality", columns, rows)


def riser_methods(loop: Loop, design: Balance) -> list[Block]:
    rows = []
    for method, label in inputs.METHOD.options.items():
        riser = thermosiphon.riser(
            loop.fluid,
            t_sat=loop.t_sat,
            diameter=loop.riser.bore,
            quality=design.quality,
            mass_flow=design.mass_flow,
            method=method,
        )
        rival = replace(loop, method=method)
        ratio: float | str
        try:
            ratio = thermosiphon.solve(rival).circulation_ratio
        except NoSolution:
            ratio = "runs dry"
        surplus = round(thermosiphon.balance(rival).surplus, 1)
        rows.append((label, riser.holdup, riser.static_gradient, riser.friction_gradient, surplus, ratio))
    columns: list[Column | str] = [
        "Method",
        Column("Holdup", PERCENT, 3),
        Column("Static", PRESSURE_GRADIENT, 3),
        Column("Friction", PRESSURE_GRADIENT, 3),
        Column("Surplus", PRESSURE_DIFFERENCE, 3),
        Column("Circulation ratio", figures=3),
    ]
    limits = [
        (name, flow, "✓ met" if design.mass_flow >= flow else "✗ not met")
        for name, flow in (
            ("Handbook, stable upflow", riser.min_mass_flow),
            ("Kutateladze, annular flow", riser.kutateladze_mass_flow),
            ("Wallis, annular flow", riser.wallis_mass_flow),
        )
    ]
    title = Sentence(
        "Three limits, against the design flow of {flow}", flow=Amount(design.mass_flow, PLANT_MASS_FLOW)
    )
    return [
        Table("Four methods for this riser", columns, rows),
        Table(title, ["Limit", Column("Least flow", PLANT_MASS_FLOW, 3), "Verdict"], limits),
    ]


def table_4(design: Balance, operating: Balance | None) -> Table:
    """The handbook's balance of its own example, beside that of any loop."""
    printed = {row["term"]: 1e3 * float(row["printed_kPa"]) for row in published("handbook_table_4")}
    mended = {row["term"]: 1e3 * float(row["mended_kPa"]) for row in published("handbook_table_4")}
    sources = {
        "Handbook example, as printed": printed,
        "Misprints mended": mended,
        "This loop, at design": design.terms,
        **({"At the operating point": operating.terms} if operating else {}),
    }
    names = list(design.terms | printed)
    rows: list[list[object]] = [
        [TERM_LABELS[name], *(terms.get(name) for terms in sources.values())] for name in names
    ]
    rows.append(["Sum", *(round(sum(terms.values()), 1) for terms in sources.values())])
    rows.append(["The sum in the handbook", 1e3 * given("surplus"), *[None] * (len(sources) - 1)])
    columns: list[Column | str] = ["Term", *(Column(label, PRESSURE_DIFFERENCE) for label in sources)]
    return Table("Table 4: every term of the balance", columns, rows)
