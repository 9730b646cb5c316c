import math
import re

import numpy as np
import pytest

from refnb.quantities import LENGTH, PRESSURE, TEMPERATURE
from refnb.ui import Axis, Chart, Drawing, Exercise, comparison_table
from refnb.ui.pages.shared.ph_diagram import ph_diagram
from refnb.ui.wording import Wording
from refnb.units import US, Units
from refnb.validation.comparison import Comparison


def test_a_chart_converts_values_limits_and_error_bars():
    chart = Chart("", Axis("T", TEMPERATURE, range=(273.15, 373.15)), Axis("L", LENGTH), Axis("p", PRESSURE))
    chart.points([273.15, math.nan], [0.3048, 0], x_error=[5, 5]).line([300], [6894.757], right=True).rule(
        x=373.15
    )
    figure = chart.figure(Wording(US))
    points, line = figure["data"]
    assert (points["x"], points["y"], points["error_x"]["array"]) == ([32, None], [1, 0], [9, 9])
    assert line["y"] == [1]
    assert (figure["layout"]["xaxis"]["range"], figure["layout"]["shapes"][0]["x0"]) == ([32, 212], 212)
    assert figure["layout"]["yaxis2"]["title"]["text"] == "p [psia]"


def test_every_kind_of_series_is_valid_plotly():
    from plotly.graph_objects import Figure

    chart = Chart("", Axis("x", log=True), Axis("y"), Axis("z")).line([1, 20], [1, 2], "a", right=True)
    chart.points([1], [1], y_error=[1]).mark(1, 1, "b").region([1, 2, 2], [1, 1, 2]).rule(y=1).band(x=(1, 2))
    chart.contours([1, 2], [1, 2], [[1, 2], [3, math.nan]], Axis("L", LENGTH))
    bars = Chart("", Axis("x"), Axis("y")).bars([1], ["a"]).waterfall(["b"], [1], "sum")
    assert [len(Figure(each.figure(Wording())).data) for each in (chart, bars)] == [5, 2]


def test_the_ph_diagram_is_in_absolute_pressure_and_passes_through_the_reference_state():
    figure = ph_diagram("R134a", p_low=5e4).figure(Wording(Units("metric", gauge=True)))
    dome = figure["data"][-1]
    half = len(dome["x"]) // 2
    assert figure["layout"]["yaxis"]["title"]["text"] == "Pressure [kPa abs]"
    # Saturated liquid at 0 °C, which is 292.8 kPa, has 200 kJ/kg by definition.
    assert np.interp(292.8, dome["y"][:half], dome["x"][:half]) == pytest.approx(200, abs=0.5)


def test_a_drawing_is_to_scale():
    svg = (
        Drawing("Box").rectangle((0, 0), (3.048, 1)).dimension((0, 0), (3.048, 0), "below").html(Wording(US))
    )
    corners = [tuple(map(float, pair.split(","))) for pair in re.search(r'points="(.*?)"', svg)[1].split()]
    assert (corners[2][0] - corners[0][0]) / (corners[0][1] - corners[2][1]) == pytest.approx(3.048, rel=1e-2)
    assert ">10.0 ft<" in svg


def test_an_exercise_accepts_the_same_range_in_both_systems():
    html = Exercise("How warm?", 293.15, TEMPERATURE, hint="", tolerance=0.05).html(Wording())
    limits = [float(limit) for limit in re.findall(r'data-(?:low|high)="(.*?)"', html)]
    assert limits == pytest.approx([19, 21, 66.2, 69.8])


def test_comparisons_give_a_verdict_in_words():
    cases = [(102, 0.05, ""), (110, 0.05, ""), (90, None, "A misprint.")]
    records = [
        Comparison("", "Flow", "", "kg/h", 100, ours, "measured", limit, note=note)
        for ours, limit, note in cases
    ]
    table = comparison_table(records)
    assert table.rows[0] == "Flow [kg/h]"
    shown = [" ".join(f"{row[3]} {row[5]}".split()) for row in table.rows[1:]]
    assert shown == ["+2.0 % ✓ within 5 %", "+10.0 % ✗ beyond 5 %", "-10.0 % ≠ differs (1)"]
    assert table.footnotes == ["(1) A misprint."]
