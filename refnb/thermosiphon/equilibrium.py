"""A loop's balance at an assumed quality, and at its operating point."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from fluids.constants import g

from refnb.errors import InputError, NoSolution
from refnb.inputs import exactly_one
from refnb.quantities import LENGTH, PLANT_MASS_FLOW, PRESSURE_DIFFERENCE, TEMPERATURE_DIFFERENCE
from refnb.results import Check, Result, output, warn
from refnb.roots import root_between
from refnb.sentences import Amount, Sentence
from refnb.thermosiphon import inputs, upflow
from refnb.thermosiphon.checks import loop_checks
from refnb.thermosiphon.circuit import Circuit, Terms, driving_pressure, losses, return_loss
from refnb.thermosiphon.loop import Loop, require_type

_DRYOUT_QUALITY = 0.9  # plate evaporators work at a quality of 0.7 to 0.9 (§ 8.3)
_LARGE_RETURN_LOSS = 0.1  # of the absolute pressure
_RATED_FLOW_RANGE = (0.5, 2.0)  # multiples of the evaporator's rated flow
_LARGE_SUBCOOLED_SHARE = 0.25  # of the evaporator's height


@dataclass(frozen=True)
class Balance(Result):
    """The pressures around a loop, at one circulation.

    Attributes
    ----------
    quality, circulation_ratio
        The vapor's share of the mass that leaves the evaporator, and 1 over that share [–].
    mass_flow
        The circulating flow [kg/s].
    terms
        Each gain and loss by name, in the order of the flow [Pa]. Losses are negative.
    driving_pressure, losses
        The sum of the gains, and that of the losses [Pa]. Both are positive.
    surplus
        Driving pressure less losses [Pa].
    return_loss
        Loss from the evaporator's outlet port to the separator [Pa].
    temperature_rise
        How much that loss raises the boiling point at the evaporator's outlet [K].
    equilibria
        From `solve` only: every quality at which the loop balances [–].
    checks
        A `Check` for each design rule.
    warnings
        Sentences to read before you use the result.
    """

    quality: float = output("Quality")
    circulation_ratio: float = output("Circulation ratio")
    mass_flow: float = output("Circulating flow", PLANT_MASS_FLOW)
    driving_pressure: float = output("Driving pressure", PRESSURE_DIFFERENCE)
    losses: float = output("Losses", PRESSURE_DIFFERENCE)
    surplus: float = output("Surplus", PRESSURE_DIFFERENCE)
    return_loss: float = output("Return loss", PRESSURE_DIFFERENCE)
    temperature_rise: float = output("Rise in evaporating temperature", TEMPERATURE_DIFFERENCE)
    terms: Terms = field(kw_only=True, hash=False)
    equilibria: tuple[float, ...] = ()
    checks: tuple[Check, ...] = ()
    warnings: tuple[str, ...] = ()


def balance(loop: Loop, quality: float | None = None, *, circulation_ratio: float | None = None) -> Balance:
    """Every pressure term around a loop at an assumed circulation, and the design checks.

    The circulating flow is load / (latent heat × quality).

    Parameters
    ----------
    loop
        The `Loop`.
    quality, circulation_ratio
        Give at most one: the vapor's share of the mass that leaves the evaporator [–], or 1 over that share
        [–]. By default, the evaporator's rated quality.

    Returns
    -------
    A `Balance`. If its `surplus` [Pa] is positive, the real circulation is higher.

    References
    ----------
    Alfa Laval, refrigeration handbook, appendix II, § 8 and Table 4.

    Examples
    --------
    >>> from refnb.thermosiphon import example
    >>> round(balance(example(), quality=0.8).surplus, -2)
    3100.0
    """
    circuit = Circuit(loop)
    quality = wanted_quality(loop, quality, circulation_ratio)
    terms = circuit.terms(quality)
    return _balance(circuit, quality, terms, terms)


def solve(loop: Loop) -> Balance:
    """The operating point of a loop: the circulation at which its pressure terms add up to zero.

    If there are several, this is the stable one with the least circulation, and a warning says so. The design
    margin is checked at the evaporator's rated quality.

    Parameters
    ----------
    loop
        The `Loop`.

    Returns
    -------
    A `Balance`. The answer is its `circulation_ratio` [–].

    Raises
    ------
    NoSolution
        The loop cannot circulate at this load. The message gives the head that it needs.

    References
    ----------
    Alfa Laval, refrigeration handbook, appendix II, § 8.6.

    Examples
    --------
    >>> from refnb.thermosiphon import example
    >>> round(solve(example()).circulation_ratio, 1)
    1.5
    """
    circuit = Circuit(loop)
    found = circuit.equilibria()
    quality = next((quality for quality, stable in found if stable), None)
    if quality is None:
        raise _cannot_circulate(circuit)
    design_terms = circuit.terms(loop.evaporator.quality)
    result = _balance(circuit, quality, circuit.terms_at_equilibrium(quality), design_terms)
    notes = []
    if len(found) > 1:
        ratios = (f"{1 / each:.3g} ({'stable' if stable else 'unstable'})" for each, stable in found)
        template = (
            "The loop has {count} equilibria, at circulation ratios of {ratios}. It may jump or oscillate "
            "between them. The stable one with the least circulation is shown. A valve before the "
            "evaporator usually solves this."
        )
        notes.append(Sentence(template, count=len(found), ratios=", ".join(ratios)))
    return replace(result, equilibria=tuple(each for each, _ in found), warnings=(*notes, *result.warnings))


def least_head(
    loop: Loop, quality: float | None = None, *, circulation_ratio: float | None = None, margin: float = 0.0
) -> float:
    """The least liquid head that drives a circulation.

    The downcomer and the riser get longer as the separator rises.

    Parameters
    ----------
    loop
        A `Loop` with no pump.
    quality, circulation_ratio
        Give at most one: the vapor's share of the mass that leaves the evaporator [–], or 1 over that share
        [–]. By default, the evaporator's rated quality.
    margin
        Driving pressure over losses, less 1 [–]. The handbook asks for 0.2 to 0.5. It is not a margin on the
        head itself, nor the separator's margin on velocity.

    Returns
    -------
    Height of the separator's level above the evaporator's inlet [m]. The warnings of the loop at that height
    are issued as `UserWarning`s.

    Raises
    ------
    NoSolution
        No head gives this circulation.

    References
    ----------
    Alfa Laval, refrigeration handbook, appendix II, § 8.6.2.

    Examples
    --------
    >>> from refnb.thermosiphon import example
    >>> round(least_head(example(), circulation_ratio=1.25, margin=0.2), 1)
    2.4
    """
    quality, margin = wanted_quality(loop, quality, circulation_ratio), inputs.MARGIN.check(margin)
    if loop.pump:
        raise InputError("This loop has a `pump`. Call pump_duty to find the head that the pump must give.")
    head = head_for(loop, quality, margin)
    warn(balance(loop.with_head(head), quality).warnings)
    return head


def head_for(loop: Loop, quality: float, margin: float = 0.0) -> float:
    def excess(head: float) -> float:
        terms = Circuit(loop.with_head(head)).terms(quality)
        return driving_pressure(terms) - (1 + margin) * losses(terms)

    # Head helps most until the return line starts to rise, so that height must be among those tried.
    level_return = max(0.0, loop.evaporator.height - loop.return_height)
    low = 0.0
    for high in sorted({level_return, *(inputs.MAX_HEIGHT / 2**halvings for halvings in range(8))}):
        if excess(high) >= 0:
            return root_between(excess, low, high)
        low = high
    raise NoSolution(
        "No `liquid_head` up to {limit} gives a circulation ratio of {ratio}. Taller pipes add almost as "
        "much loss as head. Check the bores of the downcomer and the riser, and the evaporator's data.",
        limit=inputs.LIQUID_HEAD.amount(inputs.MAX_HEIGHT),
        ratio=f"{1 / quality:.3g}",
    )


def wanted_quality(loop: Loop, quality: float | None, circulation_ratio: float | None) -> float:
    require_type("loop", loop, Loop)
    if quality is None and circulation_ratio is None:
        return loop.evaporator.quality
    if exactly_one(quality=quality, circulation_ratio=circulation_ratio) == "quality":
        return inputs.QUALITY.check(quality)
    return 1 / inputs.CIRCULATION_RATIO.check(circulation_ratio)


def _balance(circuit: Circuit, quality: float, terms: Terms, design_terms: Terms) -> Balance:
    return Balance(
        quality=quality,
        circulation_ratio=1 / quality,
        mass_flow=circuit.mass_flow(quality),
        driving_pressure=driving_pressure(terms),
        losses=losses(terms),
        surplus=sum(terms.values()),
        return_loss=return_loss(terms),
        temperature_rise=circuit.phases.temperature_rise(return_loss(terms)),
        terms=terms,
        checks=tuple(loop_checks(circuit, quality, terms, design_terms)),
        warnings=tuple(loop_warnings(circuit, quality)),
    )


def loop_warnings(circuit: Circuit, quality: float, capacity: float | None = None) -> Iterator[str]:
    loop, phases = circuit.loop, circuit.phases
    flow, terms = circuit.mass_flow(quality, capacity), circuit.terms(quality, capacity)
    yield from (*phases.warnings, *circuit.evaporator.warnings)
    yield from upflow.range_warnings(phases, loop.riser.bore, quality, flow)
    if quality > _DRYOUT_QUALITY:
        yield Sentence("Above a quality of 0.9 the evaporator starts to dry out, and loses capacity.")
    if loop.rise <= 0:
        yield Sentence("The return line does not rise, so it has no static head and no least velocity.")
    flow_ratio = flow / circuit.mass_flow(loop.evaporator.quality, loop.evaporator.capacity)
    if not _RATED_FLOW_RANGE[0] <= flow_ratio <= _RATED_FLOW_RANGE[1]:
        yield Sentence(
            "The evaporator has {ratio} times its rated flow, so its pressure drop is only an estimate. "
            "Ask the maker for the pressure drop at this flow.",
            ratio=f"{flow_ratio:.3g}",
        )
    if (subcooled_share := 1 - circuit.evaporator.boiling_share(quality)) > _LARGE_SUBCOOLED_SHARE:
        yield Sentence(
            "The pressure of the liquid column prevents boiling in the lower {share} % of the evaporator.",
            share=round(100 * subcooled_share),
        )
    if return_loss(terms) > _LARGE_RETURN_LOSS * phases.p:
        yield Sentence(
            "The return loss is {share} % of the absolute pressure, so the losses are only estimates. They "
            "use the vapor's density in the separator, but the vapor is denser at the evaporator.",
            share=f"{100 * return_loss(terms) / phases.p:.0f}",
        )


def _cannot_circulate(circuit: Circuit) -> NoSolution:
    loop = circuit.loop
    if sum(circuit.terms(inputs.QUALITY.low).values()) > 0:
        return NoSolution("`capacity` is so small for this loop that the circulation ratio is above 100,000.")
    if loop.pump:
        deficit = -sum(circuit.terms(1.0).values()) / (g * circuit.phases.liquid_density)
        return NoSolution(
            "`pump_head` is too low to feed the evaporator at this load. It needs at least {least}.",
            least=inputs.PUMP_HEAD.amount((loop.pump.head or 0.0) + deficit),
        )
    opening = Sentence(
        "`liquid_head` is {head}, which is too low for this load. The evaporator would run dry.",
        head=inputs.LIQUID_HEAD.amount(loop.liquid_head),
    )
    try:
        least = _head_amount(head_for(loop, 1.0))
    except NoSolution as error:
        return NoSolution("{opening} {why}", opening=opening, why=error.sentence)
    if least.value < loop.liquid_head:
        return NoSolution(
            "The riser is so narrow that more height adds more loss than head. The evaporator would run dry. "
            "Use a wider riser, or lower `liquid_head` to about {least}.",
            least=least,
        )
    try:
        design = _head_amount(head_for(loop, loop.evaporator.quality))
        more: str = Sentence(", and {design} to reach its design quality", design=design)
    except NoSolution:
        more = ""
    template = "{opening} The loop needs a head of at least {least} to circulate{more}."
    return NoSolution(template, opening=opening, least=least, more=more)


def _head_amount(head: float) -> Amount:
    """Rounded up, so that the figure can be typed back in."""
    return Amount(-(-head // 0.01) * 0.01, LENGTH, "liquid_head")
