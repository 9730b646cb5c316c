"""Comparisons with the Alfa Laval handbook, appendix II: separators and thermosiphons."""

from refnb.validation.comparison import Comparison
from refnb.validation.handbook_separator import separator_comparisons
from refnb.validation.handbook_thermosiphon import thermosiphon_comparisons


def comparisons() -> list[Comparison]:
    return [*separator_comparisons(), *thermosiphon_comparisons()]
