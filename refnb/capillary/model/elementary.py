"""log and exp for the closures, good to 1e-8. Unlike the C library's, they can be inlined and shared."""

import math

import numpy as np

from refnb.capillary.model.compiled import inlined

_LN2 = math.log(2.0)
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_MANTISSA_BITS = 52
_EXPONENT_BIAS = 1023
# For a value that may be 0, and is to be divided by or have its logarithm taken.
TINY = 1e-300


@inlined
def log(x: float) -> float:
    """For a positive, finite x: x = m 2^k with m near 1, and ln m = 2 atanh((m − 1)/(m + 1))."""
    bits = np.float64(x).view(np.int64)
    k = (bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS
    m = np.int64(bits - (k << _MANTISSA_BITS)).view(np.float64)
    s = (m - 1.0) / (m + 1.0)
    z = s * s
    return np.float64(k * _LN2 + s * ((2.0 + z * (2 / 3)) + z * z * (2 / 5 + z * (2 / 7) + z * z * (2 / 9))))


@inlined
def exp(x: float) -> float:
    """For |x| under 700: e^x = e^r 2^k with r near 0, by Taylor's series."""
    k = np.floor(x * (1.0 / _LN2) + 0.5)
    r = x - k * _LN2
    z = r * r
    series = (1.0 + r) + z * ((1 / 2 + r / 6) + z * ((1 / 24 + r / 120) + z * (1 / 720 + r / 5040)))
    return np.float64(series * np.int64((np.int64(k) + _EXPONENT_BIAS) << _MANTISSA_BITS).view(np.float64))
