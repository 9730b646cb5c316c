"""Which terms of the quadratic a set of runs can separate, and how well."""

from warnings import catch_warnings

import numpy as np

from refnb.doe.factors import composite_size
from refnb.doe.quadratic import Term, full_terms, is_square, model_matrix, term_name
from refnb.errors import InputError
from refnb.sentences import Sentence

# In coded units. A rig does not hold its settings exactly, and such noise is no third level.
_SAME_LEVEL = 0.1
_HIGH_INFLATION = 10  # the usual limit for a variance inflation factor


def choose_terms(levels: np.ndarray, names: list[str]) -> tuple[list[Term], list[Sentence]]:
    """The terms to fit, and warnings about the design. `levels` has a row for each run."""
    coded = _over_own_ranges(levels)
    settings = np.where(np.abs(coded - coded.round()) <= _SAME_LEVEL, coded.round(), coded)
    at_ends, every_term = np.abs(settings) == 1, full_terms(len(names))
    is_factorial = (at_ends.all(axis=1) | (settings == 0).all(axis=1)).all()
    two_levels = at_ends.all(axis=0) | is_factorial
    terms = [term for term in every_term if not (is_square(term) and two_levels[term[0]])]
    warnings = []
    if two_levels.any():
        warnings.append(
            Sentence(
                "The model has no square of {names}: two levels, or one shared center, cannot give it. "
                "So it cannot find a best level between the low and the high one.",
                names=", ".join(str(name) for name, flat in zip(names, two_levels, strict=True) if flat),
            )
        )
    if not is_factorial:
        _check_run_count(len(coded), len(terms), len(names))
    mixed = _mixed_terms(settings if is_factorial else coded, terms)
    left_out: list[Term] = [term for term in mixed if len(term) == 2]
    # With no run to spare, only an orthogonal design gives an estimate of the error.
    if len(terms) - len(left_out) >= len(coded) and not _is_orthogonal(settings, terms, left_out):
        left_out = [term for term in terms if len(term) == 2]
    terms = [term for term in terms if term not in left_out]
    if mixed := _mixed_terms(settings if is_factorial else coded, terms):
        raise InputError(
            "The design cannot separate the terms {terms}: in these runs they rise and fall together. "
            "Leave one out of the `factors`, or add runs that vary one factor at a time.",
            terms=_listed([term for term in mixed if term], names),
        )
    if len(terms) == len(coded) and not _is_orthogonal(settings, terms, []):
        _check_run_count(len(coded), len(terms), len(names))
    if left_out:
        warnings.append(
            Sentence(
                "These runs cannot separate {terms}, so the model leaves them out. Any effect of theirs is "
                "mixed into the other terms, or into the error. Add the runs that a full design has.",
                terms=_listed(left_out, names),
            )
        )
    return terms, warnings


def _over_own_ranges(levels: np.ndarray) -> np.ndarray:
    return 2 * (levels - levels.min(axis=0)) / np.ptp(levels, axis=0) - 1


def _listed(terms: list[Term], names: list[str]) -> str:
    return ", ".join(term_name(term, names) for term in terms)


def _check_run_count(runs: int, terms: int, factors: int) -> None:
    if runs <= terms:
        raise InputError(
            f"There are too few runs: {runs}. The model in {factors} factors has {terms} coefficients, "
            f"so it needs at least {terms + 1} runs to estimate its own error. "
            f"A central composite design has {composite_size(factors)}."
        )


def _mixed_terms(coded: np.ndarray, terms: list[Term]) -> list[Term]:
    """Those that some sum of the others matches in every run."""
    from scipy.linalg import null_space

    # Far above rounding, so that one factor which is another in different units is caught too.
    blind = null_space(np.linalg.qr(model_matrix(coded, terms), mode="r"), rcond=1e-6)
    return [term for term, share in zip(terms, np.linalg.norm(blind, axis=1), strict=True) if share > 1e-3]


def _is_orthogonal(coded: np.ndarray, terms: list[Term], left_out: list[Term]) -> bool:
    matrix = model_matrix(coded, [term for term in terms if term not in left_out])
    return bool(np.allclose(matrix.T @ matrix, len(coded) * np.eye(matrix.shape[1])))


def collinearity_warnings(levels: np.ndarray, terms: list[Term], names: list[str]) -> list[Sentence]:
    """The factors are tried alone first: if they move together, so do all their products."""
    from statsmodels.stats.outliers_influence import variance_inflation_factor

    for group in ([term for term in terms if len(term) < 2], terms):
        matrix = model_matrix(_over_own_ranges(levels), group)
        with catch_warnings(action="ignore"):  # statsmodels warns of the same thing, in its own words
            inflation = {term: variance_inflation_factor(matrix, at) for at, term in enumerate(group) if term}
        if high := [term for term, factor in inflation.items() if factor > _HIGH_INFLATION]:
            warning = Sentence(
                "In these runs, {terms} {verb} (collinear, with a variance inflation of {factor}). So the "
                "fit cannot tell which has the effect. Add runs that vary one factor at a time.",
                terms=_listed(high, names),
                verb="nearly rise and fall together" if len(high) > 1 else "nearly follows the other terms",
                factor=f"{max(inflation.values()):,.0f}",
            )
            return [warning]
    return []
