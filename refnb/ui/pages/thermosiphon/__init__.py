"""The dashboard that balances a thermosiphon loop, or a pumped one."""

from dataclasses import replace

from refnb import thermosiphon
from refnb.errors import NoSolution, RefnbError
from refnb.quantities import LENGTH, PERCENT, PLANT_POWER, PRESSURE_DIFFERENCE
from refnb.results import Check, Output, outputs
from refnb.sentences import Amount, Sentence
from refnb.separator.sizing import Sizing
from refnb.thermosiphon import Loop
from refnb.thermosiphon.checks import MAX_MARGIN, MIN_MARGIN
from refnb.thermosiphon.design import PartLoad
from refnb.thermosiphon.equilibrium import Balance, head_for
from refnb.ui import Answer, Block, Case, Note, Page, Tab, Table, View
from refnb.ui.pages import handbook_tables
from refnb.ui.pages.separator import quote
from refnb.ui.pages.separator.drawing import vessel_drawing
from refnb.ui.pages.thermosiphon import charts
from refnb.ui.pages.thermosiphon.drawing import loop_drawing
from refnb.ui.pages.thermosiphon.form import GROUPS, PRESETS, loop_of


def _solve(case: Case) -> View:
    loop = loop_of(case)
    notes: list[str] = []
    pump_outputs: list[Output] = []
    if loop.pump and loop.pump.head is None:
        duty = thermosiphon.pump_duty(loop)
        loop, pump_outputs = duty.loop, outputs(duty)
        notes += duty.warnings[:1] if duty.head == 0 else []
    if case["valve"] == "trimmed":
        try:
            loop = thermosiphon.inlet_valve(loop).loop
        except NoSolution as error:
            notes.append(error.sentence)

    design, operating = thermosiphon.balance(loop), None
    try:
        operating = thermosiphon.solve(loop)
    except NoSolution as error:
        notes = [error.sentence]
    if operating:
        notes += _differences(design, operating)
    part_load = thermosiphon.part_load(loop)

    shown = [*notes, *(operating or design).warnings]

    def fresh(warnings: tuple[str, ...]) -> list[Note]:
        return [Note(warning, warning=True) for warning in warnings if warning not in shown]

    def separator() -> Sizing:
        return thermosiphon.size_separator(loop, orientation=case["orientation"], t_feed=case["t_feed"])

    def loop_tab() -> list[Block]:
        try:
            vessel = separator().vessel
        except RefnbError:  # the Separator tab says why
            vessel = None
        return [loop_drawing(loop, vessel), charts.waterfall(design)]

    def operating_tab() -> list[Block]:
        ratio = case["circulation_ratio"] or design.circulation_ratio
        return [
            charts.characteristic(loop, design, operating),
            _adjustments(loop, ratio),
            *fresh(thermosiphon.balance(loop, circulation_ratio=ratio).warnings),
            Table.of_checks(design.checks, f"Checks at the design quality, {design.quality:.3g}"),
        ]

    def riser_tab() -> list[Block]:
        sizes = thermosiphon.riser_sizes(loop)
        return [
            charts.riser_size_table(loop, sizes),
            *fresh(sizes.warnings),
            *charts.riser_methods(loop, design),
        ]

    def separator_tab() -> list[Block]:
        sizing = separator()
        return [*fresh(sizing.warnings), vessel_drawing(sizing.rating), *quote(loop.fluid, sizing.rating)]

    return View(
        answers=_answers(loop, design, operating, part_load),
        tabs=[
            Tab("Loop", loop_tab),
            Tab("Operating point", operating_tab),
            Tab("Part load", lambda: [*charts.part_load_charts(part_load), *fresh(part_load.warnings)]),
            Tab("Riser", riser_tab),
            Tab("Separator", separator_tab),
            Tab(
                "Tables 4 and 5B",
                lambda: [
                    charts.table_4(design, operating),
                    handbook_tables.table_5b(loop.fluid, loop.t_sat),
                ],
            ),
        ],
        warnings=shown,
        checks=(operating or design).checks,
        outputs=[*outputs(operating or design), *outputs(part_load), *pump_outputs],
    )


def _differences(design: Balance, operating: Balance) -> list[Sentence]:
    """The handbook judges a loop at its design quality; the page, where it really runs."""
    return [
        Sentence(
            "{label} passes at the design quality ({before}), but fails at the operating point ({after}). "
            "A control valve can keep the design quality.",
            label=after.label,
            before=_rounded(before),
            after=_rounded(after),
        )
        for before, after in zip(design.checks, operating.checks, strict=True)
        if before.passed and not after.passed and operating.quality < design.quality
    ]


def _rounded(check: Check) -> Amount:
    return Amount(float(f"{check.value:.3g}"), check.kind)


def _answers(loop: Loop, design: Balance, operating: Balance | None, part_load: PartLoad) -> list[Answer]:
    spare = next(check.value for check in design.checks if check.name == "margin")
    margin = Sentence("A design margin of {spare}", spare=Amount(round(spare, 2), PERCENT))
    if operating is None:
        answers = [Answer("Circulation", "✗ Runs dry", note="No balance at this load")]
    else:
        note = f"At a quality of {operating.quality:.2g}"
        answers = [Answer("Circulation ratio", operating.circulation_ratio, note=note, figures=3)]
    if loop.pump:
        npsh = next(check.value for check in (operating or design).checks if check.name == "npsh")
        answers += [Answer("Pump head", loop.pump.head or 0.0, LENGTH, margin, 3)]
        answers += [Answer("NPSH available", npsh, LENGTH, figures=3)]
    else:
        throttled = -design.terms.get("inlet_valve", 0.0)
        label = "Surplus, valve open" if throttled else "Surplus at design"
        answers += [Answer(label, design.surplus + throttled, PRESSURE_DIFFERENCE, margin, 3)]
    if part_load.min_stable_capacity is not None:
        share = Sentence(
            "{share} of the load", share=Amount(round(part_load.min_stable_share or 0, 2), PERCENT)
        )
        answers += [Answer("Riser stable above", part_load.min_stable_capacity, PLANT_POWER, share, 3)]
    return answers


def _adjustments(loop: Loop, ratio: float) -> Table:
    unthrottled = replace(loop, valve_coefficient=0.0, valve_position="inlet")
    found = outputs(thermosiphon.pump_duty(unthrottled, circulation_ratio=ratio)) if loop.pump else []
    for margin in () if loop.pump else (0.0, MIN_MARGIN, MAX_MARGIN):
        label = f"Liquid head for a margin of {100 * margin:.0f} %" if margin else "Least liquid head"
        head: float | str
        try:
            head = head_for(unthrottled, 1 / ratio, margin)
        except NoSolution:
            head = "none is enough"
        found.append(Output("liquid_head", label, LENGTH, head))
    try:
        found += outputs(thermosiphon.inlet_valve(loop, circulation_ratio=ratio))
    except NoSolution:
        found.append(Output("valve", "Control valve", LENGTH, "no surplus for a valve"))
    return Table.of_outputs(found, f"For a circulation ratio of {ratio:.3g}", wide=False)


PAGE = Page(
    name="thermosiphon",
    title="Thermosiphon loop",
    groups=GROUPS,
    presets=PRESETS,
    solve=_solve,
    method="A steady pressure balance, from the Alfa Laval refrigeration handbook, appendix II, §§ 8–9: the "
    "liquid head and any pump against the downcomer, the evaporator and the riser. Properties are those in "
    "the separator. The checks are those of § 8.5, made at the operating point. The margin is checked at the "
    "design quality.",
)
