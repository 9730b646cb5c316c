"""The table look-ups of `properties.interpolation`, compiled. None allocates, raises or gives NaN."""

import inspect
from typing import Any

from numba.extending import register_jitable

from refnb.capillary.model.compiled import cached
from refnb.properties import interpolation

# Not all of fastmath: the clamps must still see a NaN. Inlining lets a kernel drop unread fields.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract", "reassoc", "arcp", "nsz", "afn"},
    "error_model": "numpy",
    "forceinline": True,
}

for _, _function in inspect.getmembers(interpolation, inspect.isfunction):
    if _function.__module__ == interpolation.__name__:
        register_jitable(**_OPTIONS)(_function)


saturated = cached(interpolation.saturated, _OPTIONS)
liquid = cached(interpolation.liquid, _OPTIONS)
vapor = cached(interpolation.vapor, _OPTIONS)
liquid_enthalpy = cached(interpolation.liquid_enthalpy, _OPTIONS)
vapor_enthalpy = cached(interpolation.vapor_enthalpy, _OPTIONS)
bubble_pressure = cached(interpolation.bubble_pressure, _OPTIONS)
dew_pressure = cached(interpolation.dew_pressure, _OPTIONS)
coldest_liquid = cached(interpolation.coldest_liquid, _OPTIONS)
hottest_vapor = cached(interpolation.hottest_vapor, _OPTIONS)
