import numpy as np
import pytest

from refnb import InputError, capillary
from refnb.capillary.correlations.eideyus import published_correlation
from refnb.capillary.correlations.refit import fit_correlation


@pytest.fixture(scope="module")
def fit():
    return fit_correlation("R134a")


def test_the_table_follows_the_papers_formulas(fit):
    runs, table = fit.experiment, fit.table["mass_flow"]
    terms = ["pi1", "pi3", "pi4", "pi5", "pi6"]
    x, y = np.column_stack([np.ones(len(runs)), np.log(runs[terms])]), np.log(runs["pi2"].to_numpy())
    coefficients, (ss_residual,), *_ = np.linalg.lstsq(x, y)
    freedom, r_squared = len(runs) - 6, 1 - ss_residual / np.sum((y - y.mean()) ** 2)
    errors = np.sqrt(np.diag(np.linalg.inv(x.T @ x)) * ss_residual / freedom)
    assert table[["intercept", *terms]].tolist() == pytest.approx(coefficients)
    assert table[[f"se_{term}" for term in ["intercept", *terms]]].tolist() == pytest.approx(errors)
    assert table[["r_squared", "se_y", "f_statistic", "degrees_of_freedom"]].tolist() == pytest.approx(
        [r_squared, np.sqrt(ss_residual / freedom), r_squared * freedom / ((1 - r_squared) * 5), freedom]
    )


def test_the_refit_is_as_good_as_the_papers(fit):
    ours, paper = fit.correlation.flow_equation, published_correlation("R134a").flow_equation
    assert ours.se_y == pytest.approx(paper.se_y, rel=0.25)
    assert ours.coefficients["pi1"] == pytest.approx(paper.coefficients["pi1"], rel=0.1)
    assert fit.warnings == ()


@pytest.mark.parametrize("fluid", ["R1234yf", "R449A", "R744"])
def test_the_correlation_predicts_tubes_that_it_never_saw(fluid):
    correlation = fit_correlation(fluid).correlation
    case = {
        "diameter": np.array([0.8e-3, 1.5e-3]),
        "t_cond": np.mean(correlation.t_cond_range),
        "subcooling": 8,
    }
    flow = capillary.rate(fluid, length=2, p_out=correlation.fluid.p_min, **case).mass_flow
    assert correlation.mass_flow(length=2, **case) == pytest.approx(flow, rel=0.07)
    assert correlation.length(mass_flow=flow, **case) == pytest.approx(2, rel=0.16)


def test_carbon_dioxide_gets_a_range_of_its_own():
    fit = fit_correlation("CO2")
    assert fit.experiment["t_cond"].max() < 300
    assert "does not suit R744" in fit.warnings[0]
    assert f"{300 - len(fit.experiment)} of the 300 runs did not choke" in fit.warnings[1]


def test_the_seed_decides_the_experiment(fit):
    assert fit_correlation("R134a").table.equals(fit.table)
    assert not fit_correlation("R134a", seed=1).table.equals(fit.table)


def test_too_few_runs():
    with pytest.raises(InputError, match="runs is 5"):
        fit_correlation("R134a", runs=5)
