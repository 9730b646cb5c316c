"""Designed experiments: plan the runs, fit a quadratic to their responses, and find its optimum."""

from refnb.doe.design import central_composite
from refnb.doe.optimum import Optimum
from refnb.doe.regression import Fit, fit
from refnb.signatures import shorten_signatures

__all__ = ["Fit", "Optimum", "central_composite", "fit"]

shorten_signatures(__name__)
