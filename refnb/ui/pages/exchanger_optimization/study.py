"""One refrigerant's side of the page: its search, its optimum, and the user's own design."""

from dataclasses import dataclass
from functools import lru_cache

from refnb.capillary import ExchangerDesign, ExchangerOptimum
from refnb.capillary.inputs import exchanger_among
from refnb.capillary.optimize.limits import LIMITS
from refnb.capillary.optimize.optimum import optimum
from refnb.capillary.optimize.problem import Problem, define_problem
from refnb.capillary.optimize.search import DesignSearch
from refnb.errors import NoSolution
from refnb.ui import Case, progress
from refnb.ui.charts import Dash
from refnb.ui.pages.shared.exchanger_form import cycle_of


@dataclass(frozen=True, eq=False)
class Study:
    """`best` and `own` are None where there is no such design."""

    name: str
    color: str
    dash: Dash
    search: DesignSearch
    best: ExchangerOptimum | None
    why_no_best: str
    own_lengths: tuple[float, float]

    @property
    def own(self) -> ExchangerDesign | None:
        return _design(self.search, *self.own_lengths)


def optimized(case: Case) -> tuple[DesignSearch, ExchangerOptimum | None, str]:
    # The lengths in the form are the user's own design, and changing them must not repeat the search.
    exchanger = exchanger_among({**case, "exchanger_start": 0.0, "exchanger_length": 1.0})
    return _optimized(define_problem(cycle_of(case, exchanger), case))


@lru_cache(maxsize=8)
def _optimized(problem: Problem) -> tuple[DesignSearch, ExchangerOptimum | None, str]:
    progress(f"Optimizing for {problem.cycle.fluid.name}")
    search = DesignSearch(problem)
    try:
        return search, optimum(search), ""
    except NoSolution as error:
        return search, None, error.sentence


@lru_cache(maxsize=16)
def _design(search: DesignSearch, start: float, exchanger_length: float) -> ExchangerDesign | None:
    try:
        return search.problem.sized(start, exchanger_length)
    except NoSolution:
        return None


def verdict(design: ExchangerDesign | None) -> str:
    if design is None:
        return "✗ the tube would end inside its exchanger"
    broken = [LIMITS[check.name].fault for check in design.checks if not check.passed]
    return "✗ " + ", ".join(broken) if broken else "✓ keeps every limit"
