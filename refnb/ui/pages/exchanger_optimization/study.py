"""One refrigerant's side of the page: its search, its optimum, and the user's own design."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from refnb.capillary import ExchangerDesign, ExchangerOptimum
from refnb.capillary.optimize.optimum import optimum, pose
from refnb.capillary.optimize.search import DesignSearch
from refnb.errors import NoSolution
from refnb.properties import Refrigerant
from refnb.ui import progress
from refnb.ui.charts import Dash

_FAULTS = {
    "t_suction_max": "gas too warm",
    "humidity": "sweats",
    "recondensation": "recondenses",
    "max_exchanger_length": "exchanger too long",
    "max_length": "tube too long",
    "min_inlet_length": "inlet too short",
    "min_outlet_length": "outlet too short",
}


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


@lru_cache(maxsize=8)
def optimized(fluid: Refrigerant, **keywords: Any) -> tuple[DesignSearch, ExchangerOptimum | None, str]:
    progress(f"Optimizing for {fluid.name}")
    search = DesignSearch(pose(fluid, **keywords))
    try:
        return search, optimum(search), ""
    except NoSolution as error:
        return search, None, error.sentence


@lru_cache(maxsize=16)
def _design(search: DesignSearch, start: float, exchanger_length: float) -> ExchangerDesign | None:
    try:
        return search.problem.design(start, exchanger_length)
    except NoSolution:
        return None


def verdict(design: ExchangerDesign | None) -> str:
    if design is None:
        return "✗ the tube would end inside its exchanger"
    broken = [_FAULTS[check.name] for check in design.checks if not check.passed]
    return "✗ " + ", ".join(broken) if broken else "✓ keeps every limit"
