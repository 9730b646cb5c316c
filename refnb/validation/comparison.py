"""One comparison with a published figure. The validation page shows these, and tests assert on them."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Comparison:
    """`published` and `ours` are in the source's own `unit`, so a reader can find the figure there."""

    source: str  # authors, then the table or section
    quantity: str
    case: str
    unit: str
    published: float
    ours: float
    basis: Literal["measured", "calculated"]
    tolerance: float | None  # None: a known disagreement, which `note` explains
    relative: bool = True  # False: deviation and tolerance are in `unit`
    note: str = ""

    @property
    def deviation(self) -> float:
        return self.ours / self.published - 1 if self.relative else self.ours - self.published

    @property
    def agrees(self) -> bool:
        return self.tolerance is not None and abs(self.deviation) <= self.tolerance
