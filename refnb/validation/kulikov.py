"""Kulikov, Azhippo and Orobtsov's figures beside a fit of their own table 1, and beside fin theory."""

from typing import Literal

from refnb import doe, fins
from refnb.resources import published
from refnb.validation.comparison import Comparison

SOURCE = "Kulikov et al."


def comparisons() -> list[Comparison]:
    runs = fins.experiment()
    fit = doe.fit(runs, response="efficiency", factors=list(fins.LEVELS))
    theory = fins.rate(**{name: runs[name] for name in fins.LEVELS}, method="annular").efficiency
    return [*_fitted_column(fit), *_coefficients(fit), *_results(fit), *_fin_theory(list(theory))]


def _compare(
    where: str,
    quantity: str,
    case: str,
    printed: float,
    ours: float,
    tolerance: float | None,
    *,
    unit: str = "",
    basis: Literal["measured", "calculated"] = "calculated",
    note: str = "",
) -> Comparison:
    return Comparison(
        source=f"{SOURCE}, {where}",
        quantity=quantity,
        case=case,
        unit=unit,
        published=printed,
        ours=round(float(ours), 12),
        basis=basis,
        tolerance=tolerance,
        relative=False,
        note=note,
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
            None if row["corrected"] else 5e-6,
            note=row["corrected"] and f"A misprint: the paper's own fitted column needs {row['corrected']}.",
        )
        for row in published("kulikov_equations")
    ]


def _results(fit: doe.Fit) -> list[Comparison]:
    text = {row["name"]: float(row["value"]) for row in published("kulikov_text")}
    best = fit.optimum()
    millimeters = {name: 1e3 * level for name, level in best.factors.items()}
    _, pitch, thickness = (levels[1] for levels in fins.LEVELS.values())
    notes = {
        "fin_diameter": "Table 1's low level is 10.2 mm.",
        "pitch": "",
        "thickness": "At 0.467 mm the paper's own equation gives 0.9801: its 0.9807 is run 6.",
    }
    tolerances = {"fin_diameter": 0.025, "pitch": 0.005, "thickness": None}
    return [
        _compare(
            "results",
            "Best efficiency",
            "optimum",
            text["best_efficiency"],
            best.value,
            1e-4,
            note="The paper cuts off 0.98077 without rounding.",
        ),
        *(
            _compare(
                "results",
                f"Best {name.replace('_', ' ')}",
                "optimum",
                text[f"best_{name}"],
                millimeters[name],
                tolerances[name],
                unit="mm",
                note=notes[name],
            )
            for name in fins.LEVELS
        ),
        _compare(
            "results",
            "Lowest fitted efficiency",
            "15 runs",
            text["worst_efficiency"],
            fit.fitted.min(),
            5e-5,
        ),
        _compare(
            "results",
            "Largest error of the fit",
            "15 runs",
            text["largest_error"],
            100 * (fit.largest_error or 0),
            0.05,
            unit="%",
        ),
        *(
            _compare(
                "figure 1",
                "Efficiency by fin theory",
                f"fin height {text[f'{end}_fin_height']:g} mm",
                text[f"{end}_fin_efficiency"],
                fins.rate(
                    fin_diameter=fins.TESTED_ROOT_DIAMETER + 2e-3 * text[f"{end}_fin_height"],
                    pitch=pitch,
                    thickness=thickness,
                ).annular_efficiency,
                0.015,
                note="The text quotes two decimals, and gives no film coefficient for this figure.",
            )
            for end in ("low", "high")
        ),
    ]


def _fin_theory(theory: list[float]) -> list[Comparison]:
    return [
        _compare(
            "table 1",
            "Efficiency by fin theory",
            f"run {row['run']}",
            float(row["measured"]),
            ours,
            0.011,  # twice the scatter of the runs about their own regression
            basis="measured",
            note="The film coefficient is matched to the mean of these runs, so only the trend is a test.",
        )
        for row, ours in zip(published("kulikov_table_1"), theory, strict=True)
    ]
