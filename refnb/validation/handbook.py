"""Comparisons with the Alfa Laval handbook, appendix II: separators and thermosiphons."""

from refnb.validation.comparison import Comparison, of_method
from refnb.validation.handbook_separator import table_5a, worked_example
from refnb.validation.handbook_thermosiphon import consistent_example, table_4, table_5b


def comparisons() -> list[Comparison]:
    separators = of_method("Separator", [*table_5a(), *worked_example()])
    return separators + of_method("Thermosiphon", [*table_4(), *consistent_example(), *table_5b()])
