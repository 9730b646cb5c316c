"""Along the tube, and around the cycle: the paper's figures 2 to 5."""

from collections.abc import Mapping

import numpy as np

from refnb.capillary import TubeResult
from refnb.capillary.optimize.search import DesignSearch
from refnb.errors import InputError
from refnb.quantities import LENGTH, PRESSURE, TEMPERATURE
from refnb.sentences import Amount, Sentence
from refnb.ui import Axis, Block, Chart, Note, theme
from refnb.ui.charts import Dash
from refnb.ui.pages.exchanger_optimization.study import Study
from refnb.ui.pages.shared.ph_diagram import ph_diagram

_DISTANCE = Axis("Distance from the inlet", LENGTH)
_DASHES: tuple[Dash, ...] = ("solid", "dash", "dashdot", "dot")
_COLUMNS = {
    "quality": Axis("Quality"),
    "p": Axis("Pressure", PRESSURE),
    "t": Axis("Temperature", TEMPERATURE),
}


def profile_charts(name: str, tubes: Mapping[float, TubeResult]) -> list[Chart]:
    """Quality, pressure and temperature along several tubes with exchangers.

    Parameters
    ----------
    name
        The refrigerant's name, for the titles.
    tubes
        Up to four solved tubes, each under its inlet length [m].

    Returns
    -------
    Three charts: quality, pressure and temperature.
    """
    charts = {
        column: Chart(f"{name}: {axis.label.lower()}, by inlet length", _DISTANCE, axis)
        for column, axis in _COLUMNS.items()
    }
    for (start, tube), color, dash in zip(tubes.items(), theme.SERIES, _DASHES, strict=False):
        profile = tube.profile()
        label = Sentence("{start}", start=Amount(round(start, 2), LENGTH))
        for column, chart in charts.items():
            chart.line(profile["position"], profile[column], label, color=color, dash=dash)
        charts["t"].line(profile["position"], profile["t_suction"], color=color, dash=dash, width=1)
    charts["t"].title = f"{name}: temperature; thin lines are the suction gas"
    return list(charts.values())


def _later_starts(search: DesignSearch, after: float) -> list[tuple[float, float]]:
    """Up to three later inlets, each with its best exchanger among those of the map that keep the limits."""
    effect = np.where(search.problem.keeps_limits(search.grid), search.grid.effect, -np.inf)
    rows = np.flatnonzero(np.isfinite(effect).any(axis=1) & (search.starts > after + 0.1))
    picked = sorted({rows[int(share * len(rows))] for share in (0.15, 0.45, 0.75)}) if rows.size else []
    return [(float(search.starts[row]), float(search.lengths[effect[row].argmax()])) for row in picked]


def by_inlet_length(studies: list[Study]) -> list[Block]:
    sides = []
    for study in studies:
        if best := study.best:
            later = {
                start: study.search.problem.size(start, length, "distributed")
                for start, length in _later_starts(study.search, best.start)
            }
            solved = {start: tube for start, tube in later.items() if not tube.errors}
            sides.append(profile_charts(study.name, {best.start: best.tube} | solved))
    note = Note("The solid line is the optimum. Each longer inlet has its best exchanger within the limits.")
    return [*(chart for pair in zip(*sides, strict=True) for chart in pair), note]


def recondensing_chart(name: str, tube: TubeResult, steady: TubeResult | None = None) -> Chart:
    """Quality along a tube, with the part where vapor recondenses marked.

    Parameters
    ----------
    name
        The refrigerant's name, for the title.
    tube
        A solved tube with an exchanger.
    steady
        The optimum, to draw beside it.

    Returns
    -------
    The chart.
    """
    profile = tube.profile()
    position, quality = profile["position"].to_numpy(), profile["quality"].to_numpy()
    chart = Chart(f"{name}: vapor recondenses", _DISTANCE, Axis("Quality"))
    inside = position[profile["t_suction"].notna()]
    chart.band(x=(inside.min(), inside.max()), label="Exchanger")
    if steady is not None:
        other = steady.profile()
        chart.line(other["position"], other["quality"], "Optimum", color=theme.GRAY, dash="dot", width=1.5)
    chart.line(position, quality, "Badly placed exchanger", color=theme.BLUE)
    falls = np.diff(quality) < 0
    falling = np.where(np.r_[falls, False] | np.r_[False, falls], quality, np.nan)
    return chart.line(position, falling, "Quality falls", color=theme.VERMILION, width=4.5)


def recondensing(studies: list[Study]) -> list[Block]:
    blocks: list[Block] = []
    for study in studies:
        grid = study.search.grid
        # The longer the inlet, the more vapor there is to lose.
        severity = (
            np.nan_to_num(np.minimum(grid.min_quality_gradient, 0)) * grid.start * grid.exchanger_length
        )
        worst = severity.argmin()
        tube = study.search.problem.size(
            grid.start.flat[worst], grid.exchanger_length.flat[worst], "distributed"
        )
        if tube.min_quality_gradient < 0:
            blocks.append(recondensing_chart(study.name, tube, study.best.tube if study.best else None))
        else:
            blocks.append(Note(f"With {study.name}, almost no vapor recondenses in any design on the map."))
    note = Note(
        "Falling pressure makes vapor, and cooling condenses it. Where cooling is faster, bubbles collapse. "
        "The paper calls this an instability. A steady model shows where it begins, but not what follows."
    )
    return [*blocks, note]


def cycle_chart(study: Study) -> Block:
    best, cycle = study.best, study.search.problem.cycle
    if best is None:
        return Note(study.why_no_best, warning=True)
    low, high = cycle.p_evap, cycle.p_cond
    h_evaporator = cycle.h_evaporator_out
    try:
        h_suction = cycle.gas_enthalpy(best.t_suction_out)
        work, plain_work = cycle.compression_work([best.t_suction_out, cycle.t_suction_in])
    except InputError:
        return Note(f"The discharge of {study.name} is too hot for the property tables.", warning=True)
    chart = ph_diagram(cycle.fluid, p_low=low, title=f"{study.name}: the ideal cycle")
    chart.line(
        [cycle.h_in, cycle.h_in, np.nan, h_evaporator, h_evaporator + plain_work],
        [high, low, np.nan, low, high],
        "No exchanger",
        color=theme.INK,
        dash="dash",
        width=1.3,
    )
    profile = best.tube.profile()
    chart.line(
        np.r_[h_suction, h_suction + work, cycle.h_in, profile["enthalpy"], best.h_out, h_suction],
        np.r_[low, high, high, profile["p"], low, low],
        "Optimum",
        color=study.color,
    )
    chart.mark(h_suction, low, "1", position="bottom right").mark(
        h_suction + work, high, "2", position="top center"
    )
    chart.mark(cycle.h_in, high, "3", position="top left").mark(best.h_out, low, "4", position="bottom left")
    return chart.mark(h_evaporator, low, "5", position="bottom center")


def cycles(studies: list[Study]) -> list[Block]:
    note = Note(
        "1–2 compressor, 2–3 condenser, 3–4 capillary tube, 4–5 evaporator (the useful heat), 5–1 exchanger."
    )
    return [*map(cycle_chart, studies), note]
