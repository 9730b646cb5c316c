"""Every comparison with a published figure. The validation page shows them, and the tests assert on them."""

from importlib import import_module

from refnb.validation.comparison import Comparison

# Each module has a `comparisons()`. They are imported on demand, so that a page pays only for its own.
TOPICS = {
    "eideyus": "Adiabatic tubes",
    "wolf": "Wolf's correlation",
    "zhao": "Zhao's method",
    "yin": "Exchanger optimum",
    "selection": "Tube selection",
    "handbook": "Separators, loops",
    "kulikov": "Finned tubes",
}


def comparisons(topic: str) -> list[Comparison]:
    return import_module(f"refnb.validation.{topic}").comparisons()
