"""Efficiency of the rolled fins on a small tube: fitted to tests, and from conduction along the fin.

Source: Kulikov, Azhippo and Orobtsov, "Choice of rational fin parameters for the tubes of heat exchangers
for viscous liquids" (in Russian), Visnyk NTU "KhPI", 2013, no. 30 (1003), pp. 37–43.
"""

from refnb.fins.inputs import LEVELS as LEVELS
from refnb.fins.paper import experiment, implied_film_coefficient
from refnb.fins.rating import FinnedTube, rate
from refnb.signatures import shorten_signatures

__all__ = ["FinnedTube", "experiment", "implied_film_coefficient", "rate"]

shorten_signatures(__name__)
