"""The closed-form method of Zhao, Ding and Ren, "Fast Calculation Method for Modeling Non-adiabatic
Capillary Tube" (2013). Run it with `capillary.rate(..., method="zhao")`.

To read it against the paper: `fits` (eqs. 6–9), `lengths` (eqs. 11–15, 18, 19), `zones` (eqs. 16, 18),
`effectiveness` (the outlet state), and `tube` (eq. 17, and the iteration of § 3).
"""

from refnb.capillary.zhao.fits import VolumeFit, fit_volume, printed_fit
from refnb.signatures import shorten_signatures

__all__ = ["VolumeFit", "fit_volume", "printed_fit"]

shorten_signatures(__name__)
