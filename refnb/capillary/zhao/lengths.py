"""The paper's closed-form lengths, with its misprints corrected. `flux` is G, and `f` is Darcy's factor.

Each one is eq. 4, L = −(2D / f G²) ∫ dp / v − (2D / f) ln(v2 / v1), with its own approximation for v.
"""

import math

from refnb.capillary.zhao.fits import VolumeFit, equation_9
from refnb.capillary.zhao.states import FlowState

LEAST_BETA = 1.0001  # eq. 18 divides by 1 − β


def subcooled_length(diameter: float, flux: float, f: float, start: FlowState, end: FlowState) -> float:
    """Eq. 15, with the factor 4 that it lacks in print. With v1 = v2 it is the first case of eq. 18."""
    return 4.0 * diameter * (start.p - end.p) / (f * flux**2 * (start.v + end.v))


def superheated_length(diameter: float, flux: float, f: float, start: FlowState, end: FlowState) -> float:
    """Eq. 14, and the last case of eq. 18: an ideal gas at its mean temperature."""
    drop = start.p - end.p
    friction = drop * (start.p + end.p) / (start.p * start.v + end.p * end.v)
    return 2.0 * diameter / (f * flux**2) * (friction + flux**2 * math.log1p(-drop / start.p))


def beta_at(p: float, p_flash: float) -> float:
    """β in v = v1 (1 + β (p1/p − 1)), for the adiabatic flow on from p1 = `p` that flashed at `p_flash`.

    This is eq. 11g, in Pa. At the flash point itself, it is eq. 19.
    """
    at_flash, ratio = max(LEAST_BETA, 1.63e5 / p_flash**0.72), max(1.0, p_flash / p)
    return max(LEAST_BETA, at_flash * ratio / (1.0 + at_flash * (ratio - 1.0)))


def adiabatic_volume(start: FlowState, p: float, beta: float) -> float:
    return start.v * (1.0 + beta * (start.p - p) / p)


def _adiabatic_integral(start: FlowState, p_end: float, beta: float) -> float:
    """∫ dp / v from `p_end` up to `start`, with `adiabatic_volume`."""
    drop = (start.p - p_end) / start.p  # 1 − p2/p1
    braces = -drop - beta / (1.0 - beta) * math.log1p((beta - 1.0) * drop)
    return -start.p / (start.v * (1.0 - beta)) * braces


def adiabatic_two_phase_length(
    diameter: float, flux: float, f: float, start: FlowState, p_end: float, beta: float
) -> float:
    """The middle case of eq. 18. Eq. 11d is the same, run backward."""
    expansion = math.log1p(beta * (start.p - p_end) / p_end)
    return 2.0 * diameter / f * (_adiabatic_integral(start, p_end, beta) / flux**2 - expansion)


def line_integral(fit: VolumeFit, p1: float, h1: float, p2: float, h2: float) -> float:
    """∫ dp / v by eq. 9, along a straight line on the p–h diagram. Eq. 11b is the difference of two of these.

    On the line, Q = h + s is a quadratic. The paper writes it in p. Here it is a t² + b t + c, with t running
    from 0 at p2 to 1 at p1, which stays accurate when the two pressures are almost equal.

    Parameters
    ----------
    fit
        A `VolumeFit`.
    p1, h1
        Pressure [Pa] and enthalpy [J/kg] at the upper end.
    p2, h2
        Pressure [Pa] and enthalpy [J/kg] at the lower end.

    Returns
    -------
    The integral [Pa·kg/m³].
    """
    drop = p1 - p2
    q1, c = h1 + fit.s(p1), h2 + fit.s(p2)
    # Any more curved, and a fit would give a negative volume between the ends; any less, and 1/a overflows.
    a = min(fit.c1 * drop**2, 0.98 * (math.sqrt(q1) + math.sqrt(c)) ** 2)
    a = math.copysign(max(abs(a), 1e-8 * min(q1, c)), a)
    b = q1 - c - a
    m = _reciprocal_integral(a, b, c)
    return drop * (fit.r(p2) * m + fit.k1 * drop / (2.0 * a) * (math.log1p((a + b) / c) - b * m))


def _reciprocal_integral(a: float, b: float, c: float) -> float:
    """M1 and M2 (eqs. 11e and 11f): ∫ dt / (a t² + b t + c) from 0 to 1.

    The paper gives only the arctangent, which needs a positive discriminant. It is negative for R600a in the
    paper's own case, and then the integral is a logarithm.
    """
    discriminant, run = 4.0 * a * c - b * b, 2.0 * c + b
    root = math.sqrt(abs(discriminant))
    if discriminant > 0.0:
        return 2.0 / root * math.atan2(root, run)  # the difference of the paper's two arctangents
    if discriminant == 0.0:
        return 2.0 / run
    # ln((run + root) / (run − root)) / root, arranged so that nothing cancels.
    return math.log1p(root * (run + root) / (2.0 * c * (a + b + c))) / root


def two_phase_length(
    diameter: float, flux: float, f: float, start: FlowState, end: FlowState, fit: VolumeFit, beta: float
) -> float:
    """Eq. 12. By Green's theorem, the path from 1 to 2 is the detour through 3 = (p2, h1), plus the integral
    over the triangle between them."""
    p1, h1, p2, h2 = start.p, start.h, end.p, end.h
    scale = 2.0 * diameter / f
    along_line = line_integral(fit, p1, h1, p2, h2)
    triangle = scale / flux**2 * (along_line - line_integral(fit, p1, h1, p2, h1))  # eq. 11b
    from_3_to_2 = -scale * math.log((h2 + fit.s(p2)) / (h1 + fit.s(p2)))  # eq. 12 prints the opposite sign
    from_1_to_3 = adiabatic_two_phase_length(diameter, flux, f, start, p2, beta)
    by_detour = triangle + from_1_to_3 + from_3_to_2

    # The triangle takes away eq. 9's length for the leg from 1 to 3, and eq. 18 puts its own back. In a
    # heated tube that leg is far longer than the line, and their disagreement could make the sum negative.
    friction = scale / flux**2 * along_line
    direct = friction - scale * math.log(equation_9(fit, p2, h2) / equation_9(fit, p1, h1))
    return min(direct + 0.5 * friction, max(direct - 0.5 * friction, by_detour))
