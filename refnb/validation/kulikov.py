"""Kulikov, Azhippo and Orobtsov's figures beside a fit of their own table 1, and beside fin theory."""

from dataclasses import replace
from functools import partial

import numpy as np

from refnb import doe, fins
from refnb.fins import inputs
from refnb.resources import published
from refnb.validation.comparison import Comparison, of_method

SOURCE = "Kulikov et al."
_HALF_A_DIGIT = 5e-6  # of a printed coefficient
_THEORY = "Efficiency by fin theory"


def comparisons() -> list[Comparison]:
    runs = fins.experiment()
    fit = doe.fit(runs, response="efficiency", factors=list(inputs.LEVELS))
    theory = fins.rate(**{name: runs[name] for name in inputs.LEVELS}, method="annular").efficiency
    text = {row["name"]: float(row["value"]) for row in published("kulikov_text")}
    figure = [_figure_1(text[f"{end}_fin_height"], text[f"{end}_fin_efficiency"]) for end in ("low", "high")]
    return [
        *of_method("Designed experiment", [*_fitted_column(fit), *_coefficients(fit), *_results(fit, text)]),
        *of_method("Fin theory", [*figure, _trend(fit, theory), *_fin_theory(list(theory))]),
    ]


def _compare(
    where: str,
    quantity: str,
    case: str,
    printed: float,
    ours: float,
    tolerance: float | None,
    note: str = "",
    unit: str = "",
    bounds: tuple[float, float] | None = None,
) -> Comparison:
    source, ours = f"{SOURCE}, {where}", round(float(ours), 12)
    return Comparison(
        source,
        quantity,
        case,
        unit,
        printed,
        ours,
        "calculated",
        tolerance,
        relative=False,
        note=note,
        bounds=bounds,
    )


def _fitted_column(fit: doe.Fit) -> list[Comparison]:
    return [
        _compare("table 1", "Fitted efficiency", f"run {row['run']}", float(row["fitted"]), ours, 1e-6)
        for row, ours in zip(published("kulikov_table_1"), fit.fitted, strict=True)
    ]


def _coefficients(fit: doe.Fit) -> list[Comparison]:
    ours = fit.effects.set_index("symbol")["coefficient"]
    return [
        _compare(
            "equation 1",
            "Coefficient",
            row["symbol"],
            float(row["printed"]),
            ours[row["symbol"]],
            None if row["corrected"] else _HALF_A_DIGIT,
            note=row["corrected"] and f"A misprint: the paper's own fitted column needs {row['corrected']}.",
            bounds=_as_corrected(row) if row["corrected"] else None,
        )
        for row in published("kulikov_equations")
    ]


def _as_corrected(row: dict[str, str]) -> tuple[float, float]:
    misprint = float(row["corrected"]) - float(row["printed"])
    return misprint - _HALF_A_DIGIT, misprint + _HALF_A_DIGIT


def _results(fit: doe.Fit, text: dict[str, float]) -> list[Comparison]:
    best, compare = fit.optimum(), partial(_compare, "results")
    note = "The paper shortens 0.98077 without rounding it."
    found = [compare("Best efficiency", "optimum", text["best_efficiency"], best.value, 1e-4, note)]
    for name, tolerance, note in (
        ("fin_diameter", 0.025, "Table 1's low level is 10.2 mm."),
        ("pitch", 0.005, ""),
        ("thickness", None, "At 0.467 mm, the paper's own equation gives 0.9801. Its 0.9807 is run 6."),
    ):
        label, ours = f"Best {name.replace('_', ' ')}", 1e3 * best.factors[name]
        bounds = None if tolerance else (-0.017, -0.015)  # run 6, at 0.45 mm, or just beside it
        found.append(compare(label, "optimum", text[f"best_{name}"], ours, tolerance, note, "mm", bounds))
    error = 100 * (fit.largest_error or 0)
    return [
        *found,
        compare("Lowest fitted efficiency", "15 runs", text["worst_efficiency"], fit.fitted.min(), 5e-5),
        compare("Largest error of the fit", "15 runs", text["largest_error"], error, 0.05, unit="%"),
    ]


def _figure_1(height_mm: float, printed: float) -> Comparison:
    _, pitch, thickness = (levels[1] for levels in inputs.LEVELS.values())
    diameter = inputs.TESTED_ROOT_DIAMETER + 2e-3 * height_mm
    ours = fins.rate(fin_diameter=diameter, pitch=pitch, thickness=thickness).annular_efficiency
    note = "The text gives two decimals, and no film coefficient for this figure."
    return _compare("figure 1", _THEORY, f"fin height {height_mm:g} mm", printed, ours, 0.015, note)


def _trend(fit: doe.Fit, theory: np.ndarray) -> Comparison:
    """Theory's one constant is fitted to the mean of the runs, so its slope is still a test."""
    diameters, effect = fins.experiment()["fin_diameter"], fit.effects.loc["fin_diameter"]
    interval = effect["low"] / effect["coefficient"] - 1
    ours = theory[diameters == diameters.min()].mean() - theory[diameters == diameters.max()].mean()
    return Comparison(
        f"{SOURCE}, table 1",
        "Fall in efficiency, by fin theory",
        "smallest to largest fin",
        "",
        -2 * float(effect["coefficient"]),
        float(ours),
        "measured",
        None,
        note=f"Theory falls more, just beyond the 95 % interval of the tests (±{100 * interval:.0f} %). We "
        "do not know why. It assumes no taper, and one film coefficient for all fins.",
        bounds=(0.2, 0.28),
        experiment="one set of fins",
    )


def _fin_theory(theory: list[float]) -> list[Comparison]:
    tolerance = 0.011  # twice the scatter of the runs about their own regression
    note = "The film coefficient is fitted to the mean of these runs, so they are no evidence."
    records = [
        _compare("table 1", _THEORY, f"run {row['run']}", float(row["measured"]), ours, tolerance, note)
        for row, ours in zip(published("kulikov_table_1"), theory, strict=True)
    ]
    return [replace(record, basis="fitted") for record in records]
