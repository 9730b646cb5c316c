"""One comparison with a published figure."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Comparison:
    """One published figure, with our figure for the same case.

    Attributes
    ----------
    source
        The authors, then the table or section.
    quantity, case
        What is compared, and under which conditions.
    unit
        The source's own unit, so that a reader can find the figure there. Empty for a pure number.
    published, ours
        The source's figure, and ours [`unit`].
    basis
        Whether the published figure was "measured" or "calculated".
    tolerance
        The largest `deviation` that counts as agreement [as `deviation`]. None marks a known disagreement.
    relative
        Whether `deviation` is a fraction of the published figure, or a difference.
    note
        A remark. A known disagreement always has one, which gives the reason.
    deviation
        ours / published − 1 [–] if `relative`, or else ours − published [`unit`].
    agrees
        Whether there is a tolerance, and the deviation is within it.

    Examples
    --------
    >>> record = Comparison("A test report", "Mass flow", "R134a", "kg/h", 5.0, 4.9, "measured", 0.05)
    >>> round(record.deviation, 2), record.agrees
    (-0.02, True)
    """

    source: str
    quantity: str
    case: str
    unit: str
    published: float
    ours: float
    basis: Literal["measured", "calculated"]
    tolerance: float | None
    relative: bool = True
    note: str = ""

    @property
    def deviation(self) -> float:
        return self.ours / self.published - 1 if self.relative else self.ours - self.published

    @property
    def agrees(self) -> bool:
        return self.tolerance is not None and abs(self.deviation) <= self.tolerance
