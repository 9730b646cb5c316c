"""An optimization with its map, against one rating of its optimum by the plain model; and its refusals."""

import dataclasses
import statistics
import sys
import time
from functools import partial
from typing import Any

from benchmarks._measure import Scorecard, seconds
from refnb import NoSolution, capillary
from tests import plain_model
from tests.capillary import samples
from tests.capillary.optimize import by_hand

FRIDGE: dict[str, Any] = {
    "diameter": 0.66e-3,
    "suction_diameter": 6e-3,
    "t_cond": 318.15,
    "t_evap": 249.85,
    "t_suction_in": 255.15,
    "subcooling": 2.0,
}
CASES = {
    "R12, the paper's case": capillary.yin_case("R12"),
    "R134a, for a flow": {"fluid": "R134a", "mass_flow": 3 / 3600, **FRIDGE},
    "R600a, for a capacity": {"fluid": "R600a", "capacity": 130, **FRIDGE},
}


def optimize_and_map(case: dict[str, Any]) -> None:
    best = capillary.optimize_exchanger(**case)
    best.design_map()
    best.trade_off()


def plain_rating(case: dict[str, Any]) -> float:
    """Seconds. The plain model has one closure, so it takes the tubes as soldered and insulated."""
    best = capillary.optimize_exchanger(**case)
    exchanger = dataclasses.replace(best.exchanger, layout="lateral", outer_diameter=None, t_ambient=None)
    start = time.perf_counter()
    plain_model.rate(
        case["fluid"],
        diameter=case["diameter"],
        length=best.length,
        p_in=best.tube.p_in,
        p_out=best.tube.p_out,
        subcooling=case.get("subcooling", 0.0),
        exchanger=dataclasses.asdict(exchanger),
    )
    return time.perf_counter() - start


def refusals(score: Scorecard, count: int = 200) -> None:
    """Each refusal against a grid of 60 by 60, and each piece of its advice followed."""
    succeeded, refused, faults = [], [], 0
    for case in samples.exchanger_problems(count):
        began = time.process_time()
        try:
            best = capillary.optimize_exchanger(**case)
        except NoSolution as refusal:
            refused.append(time.process_time() - began)
            faults += by_hand.grid_has_a_design(case, 60)
            for change in by_hand.advice_in(refusal, case):
                by_hand.assert_sound(case | change, capillary.optimize_exchanger(**case | change))
        else:
            succeeded.append(time.process_time() - began)
            by_hand.assert_sound(case, best)
    print(f"{len(succeeded)} designs and {len(refused)} refusals")
    score.check(f"Refusals where the grid has a design: {faults}, target 0", faults == 0)
    ratio = statistics.mean(refused) / statistics.mean(succeeded)
    score.check(f"A refusal takes {ratio:.1f} times as long as a success, target 3 at most", ratio <= 3)
    ratio = max(refused) / statistics.mean(succeeded)
    print(f"The slowest refusal takes {ratio:.1f} times as long as a mean success")


def main() -> int:
    score = Scorecard()
    refusals(score)
    for label, case in CASES.items():
        score.speedup(label, plain_rating(case), seconds(partial(optimize_and_map, case)), 10)
    return score.missed


if __name__ == "__main__":
    sys.exit(main())
