"""The map over inlet and exchanger length, and the trade-off along its edge."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from refnb.capillary.optimize.optimum import trade_off_with
from refnb.capillary.optimize.search import DesignSearch
from refnb.quantities import LENGTH, PERCENT
from refnb.ui import Axis, Block, Chart, Note, theme
from refnb.ui.pages.exchanger_optimization.study import Study
from refnb.ui.pages.exchanger_optimization.tables import limits

Grid = NDArray[np.float64]

# In drawing order. Each has a dash of its own, so that color is not the only cue.
_REGIONS = {
    "recondensation": ("Recondenses", theme.PURPLE, "dash"),
    "t_suction_max": ("Too warm", theme.ORANGE, "solid"),
    "humidity": ("Sweats", theme.SKY, "dashdot"),
    "max_length": ("Too long", theme.GREEN, "dot"),
    "min_outlet_length": ("", theme.GRAY, "solid"),
}


def _filled_in(field: Grid) -> Grid:
    """With the unsolved end of each column filled in, so that contours run on under the gray region."""
    filled = field.copy()
    filled[0, np.isnan(filled[0])] = np.nanmin(field)
    for row in range(1, len(filled)):
        filled[row] = np.where(np.isnan(filled[row]), filled[row - 1], filled[row])
    return filled


def _recondensation(search: DesignSearch) -> Grid:
    """Signed distance to the region's edge. The gradient itself jumps there, and would misplace it."""
    steady = _filled_in(np.minimum(search.grid.min_quality_gradient, 1.0)) >= 0
    rows, columns = np.nonzero(steady[:-1] != steady[1:])
    low, high = search.starts[rows], search.starts[rows + 1]
    flows = search.grid.mass_flow[rows, columns]
    for _ in range(4 if rows.size else 0):
        middle = (low + high) / 2
        tube = search.problem.size(middle, search.lengths[columns], "fast", flows, tolerance=3e-3)
        as_before = (tube.min_quality_gradient >= 0) == steady[rows, columns]
        low, high = np.where(as_before, middle, low), np.where(as_before, high, middle)
    distance = np.full(steady.shape, 2 * (search.starts[1] - search.starts[0]))
    for column, edge in zip(columns, (low + high) / 2, strict=True):
        distance[:, column] = np.minimum(distance[:, column], abs(search.starts - edge))
    return np.where(steady, distance, -distance)


@lru_cache(maxsize=4)
def _slack_fields(search: DesignSearch) -> dict[str, Grid]:
    slacks = search.problem.slacks(search.grid)
    fields: dict[str, Grid] = {
        name: _filled_in(slacks[name])
        for name in ("t_suction_max", "humidity", "max_length")
        if name in slacks
    }
    if "recondensation" in slacks:
        fields["recondensation"] = _recondensation(search)
    fields["min_outlet_length"] = search.latest_starts - search.starts[:, np.newaxis]
    return fields


def map_chart(study: Study) -> Block:
    search = study.search
    if np.isnan(search.grid.length).all():
        return Note(study.why_no_best, warning=True)
    starts, lengths = search.starts, search.lengths
    chart = Chart(
        f"{study.name}: gain in refrigerating effect, %",
        Axis("Inlet length", LENGTH, range=(starts[0], starts[-1])),
        Axis("Exchanger length", LENGTH, range=(lengths[0], lengths[-1])),
        height=290,
        on_click=("exchanger_start", "exchanger_length"),
    )
    grid = {"type": "contour", "x": starts, "y": lengths, "showscale": False}
    gain = 100 * (search.grid.effect / search.problem.plain_effect - 1)
    chart.trace(
        **grid,
        z=_filled_in(gain).T,
        contours={"coloring": "none", "showlabels": True, "labelfont": {"size": 10, "color": theme.GRAY}},
        line={"color": theme.GRAY, "width": 0.7},
        ncontours=10,
        hovertemplate="Inlet %{x}<br>Exchanger %{y}<br>Click to try it<extra></extra>",
    )
    fields = _slack_fields(search)
    for name, (label, color, dash) in _REGIONS.items():
        if name in fields and (fields[name] < 0).any():
            chart.trace(
                **grid,
                z=fields[name].T,
                name=label,
                # Plotly shades the side that breaks a constraint.
                contours={"type": "constraint", "operation": ">", "value": 0},
                fillcolor=theme.METAL if name == "min_outlet_length" else theme.translucent(color, 0.25),
                line={"color": color, "width": 1.5, "dash": dash},
                hoverinfo="skip",
            )
    start, length = study.own_lengths
    if starts[0] <= start <= starts[-1] and lengths[0] <= length <= lengths[-1]:
        side = "bottom" if length > 0.9 * lengths[-1] else "top"
        chart.mark(start, length, "Yours", position=f"{side} right", symbol="diamond", color=theme.VERMILION)
    if best := study.best:
        chart.mark(best.start, best.exchanger_length, "Optimum", position="bottom right")
    return chart


def blocks(studies: list[Study]) -> list[Block]:
    title = "White is allowed. In the gray area, the outlet is too short. Click a map to try a design."
    return [*map(map_chart, studies), limits(studies, title)]


def trade_off(studies: list[Study]) -> list[Block]:
    along = Axis("Exchanger length", LENGTH)
    gain = Chart(
        "The largest gain for each exchanger length", along, Axis("Gain in refrigerating effect", PERCENT)
    )
    total = Chart("The tube for that gain", along, Axis("Length", LENGTH))
    for study, side in zip(studies, ("bottom left", "bottom right"), strict=True):
        if best := study.best:
            curve = trade_off_with(study.search, best)
            gains = curve.effect / study.search.problem.plain_effect - 1
            line = {"color": study.color, "dash": study.dash}
            marked = {"mode": "lines+markers", "line": line, "marker": {"size": 5}}
            gain.trace(x=curve.exchanger_length, y=gains, name=study.name, **marked)
            gain.mark(best.exchanger_length, best.effect_gain, "Optimum", position=side)
            total.trace(x=curve.exchanger_length, y=curve.length, name=f"{study.name}, total", **marked)
            total.line(
                curve.exchanger_length, curve.start, "its inlet", color=study.color, dash="dot", width=1.4
            )
    note = Note("Each point starts its exchanger as early as the limits allow.")
    return [gain, total, note]
