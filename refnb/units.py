"""Between the SI of the solvers and the units and numbers that people read and type."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, Literal

from refnb.quantities import Kind
from refnb.sentences import Amount, Sentence

if TYPE_CHECKING:
    import pint

ATMOSPHERE = 101_325.0

# The trade's symbols. Without them, pint reads TR as a tera gas constant and cfm as a centifermi.
_TRADE_UNITS = (
    "TR = 12000 * Btu / hour",
    "cfm = foot ** 3 / minute",
    "psia = psi",
    "bara = bar",
    "kPaa = kPa",
    "MPaa = MPa",
)
_GAUGE_UNITS = ("psi", "bar", "kPa", "MPa")

_INVISIBLE_OR_ALIKE = str.maketrans({"º": "°", "˚": "°", "\ufeff": "", "\u200b": "", "\0": ""})
_NORMALIZED = re.compile("[^µ¹²³⁰-₉]+")  # 10² must not become 102
_SIGNS = str.maketrans("−–—‐‑’", "-----'")

# The grammar of a typed number. The first pattern only finds where the number ends and its unit begins.
_NUMBER_THEN_UNIT = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>\d+-\d+/\d+|[.,]?\d(?:[\d.,'/ ]*\d)?[.,]?(?:[eE][+-]?\d+)?)"
    r" ?(?P<unit>[^\d.,/+-]\D*)?"
)
_DECIMAL = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[ ,.'])\d{3}((?P=mark)\d{3})*((?!(?P=mark))[.,]\d*)?", re.ASCII
)
_FRACTION = re.compile(r"(?:(\d{1,9})[ -])?(\d{1,9})/(\d{1,9})", re.ASCII)
_DECIMAL_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")

# Takes a number and the unit typed after it. Returns the number in the expected unit, or raises ValueError.
UnitRule = Callable[[float, str], float]


@cache
def registry() -> "pint.UnitRegistry":
    """pint's units, with TR, cfm, and psia/psig, bara/barg, kPaa/kPag, MPaa/MPag.

    Built on first use, since that takes half a second.
    """
    import pint

    units: pint.UnitRegistry = pint.UnitRegistry(on_redefinition="ignore")
    for definition in _TRADE_UNITS:
        units.define(definition)
    for unit in _GAUGE_UNITS:
        atmosphere = units.Quantity(ATMOSPHERE, "Pa").m_as(unit)
        units.define(f"{unit}g = {unit}; offset: {atmosphere!r}")
    return units


@cache
def scale_and_offset(unit: str, kind: Kind) -> tuple[float, float]:
    """(a, b) such that the SI value is a × (the value in `unit`) + b. Raises pint's errors.

    >>> from refnb.quantities import TEMPERATURE, TEMPERATURE_DIFFERENCE
    >>> scale_and_offset("°C", TEMPERATURE), scale_and_offset("°C", TEMPERATURE_DIFFERENCE)
    ((1.0, 273.15), (1.0, 0.0))
    """
    if unit == kind.si:
        return 1.0, 0.0
    quantity = registry().Quantity
    zero, one = quantity(0.0, unit), quantity(1.0, unit)
    offset = 0.0 if kind.is_difference else zero.m_as(kind.si)
    return float((one - zero).m_as(kind.si)), float(offset)


@dataclass(frozen=True)
class Units:
    """The units that a page shows. Values may be floats or arrays.

    >>> from refnb.quantities import PRESSURE, TEMPERATURE_DIFFERENCE
    >>> US.show(1e6, PRESSURE), Units("us", gauge=True).show(1e6, PRESSURE)
    ('145.0 psia', '130.3 psig')
    >>> US.show(5, TEMPERATURE_DIFFERENCE)
    '9.000 °F'
    """

    system: Literal["metric", "us"] = "metric"
    gauge: bool = False  # pressures above the standard atmosphere

    def symbol(self, kind: Kind) -> str:
        unit = self._unit(kind)
        if not is_pressure(kind):
            return unit
        if unit == "psi":
            return "psig" if self.gauge else "psia"
        return f"{unit} gauge" if self.gauge else f"{unit} abs"

    def titled(self, label: str, kind: Kind) -> str:
        """A label with its unit, for an axis or a column."""
        return f"{label} [{symbol}]" if (symbol := self.symbol(kind)) else label

    def from_si(self, value: Any, kind: Kind) -> Any:
        scale, offset = self._scale_and_offset(kind)
        return (value - offset) / scale

    def to_si(self, value: Any, kind: Kind) -> Any:
        scale, offset = self._scale_and_offset(kind)
        return value * scale + offset

    def number(self, value: float, kind: Kind, figures: int = 4, *, trim: bool = False) -> str:
        """An SI value as text in these units, without the symbol."""
        shown = self.from_si(value, kind)
        if self._scale_and_offset(kind)[1] and math.isfinite(shown):
            # Near the zero of °C or of a gauge, leading zeros are significant figures too.
            decimals = max(figures - 2, 0)
            if abs(shown) < 10:
                text = f"{round(shown, decimals) + 0.0:.{decimals}f}"
                return _trimmed(text) if trim else text
        return format_number(shown, figures, trim=trim)

    def show(self, value: float, kind: Kind, figures: int = 4, *, trim: bool = False) -> str:
        return f"{self.number(value, kind, figures, trim=trim)} {self.symbol(kind)}".rstrip()

    def restate(
        self, sentence: str, labels: Mapping[str, str] | None = None, kinds: Mapping[str, Kind] | None = None
    ) -> str:
        """A `Sentence` in these units. `labels` and `kinds` are by input name. Plain text is unchanged.

        >>> from refnb.quantities import LENGTH
        >>> US.restate(Sentence("`length` is {x}.", x=Amount(-0.3048, LENGTH)), {"length": "Tube length"})
        'Tube length is -1 ft.'
        """
        if not isinstance(sentence, Sentence):
            return sentence
        amounts = [part for part in sentence.parts.values() if isinstance(part, Amount)]

        def show(amount: Amount, figures: int) -> str:
            kind = (kinds or {}).get(amount.of or "", amount.kind)
            return self.show(
                amount.value, kind if kind.si == amount.kind.si else amount.kind, figures, trim=True
            )

        # Add figures until different values look different, or it could say "is 100, but must be below 100".
        distinct = {(f"{amount.value:.10g}", amount.kind.si): amount for amount in amounts}.values()
        figures = next((n for n in range(4, 10) if len({show(a, n) for a in distinct}) == len(distinct)), 4)
        return sentence.restate(
            lambda name: (labels or {}).get(name, name.replace("_", " ")),
            lambda amount: show(amount, figures),
        )

    def _unit(self, kind: Kind) -> str:
        return kind.us if self.system == "us" else kind.metric

    def _scale_and_offset(self, kind: Kind) -> tuple[float, float]:
        scale, offset = scale_and_offset(self._unit(kind), kind)
        return scale, ATMOSPHERE if self.gauge and is_pressure(kind) else offset


METRIC = Units("metric")
US = Units("us")


def is_pressure(kind: Kind) -> bool:
    """Whether a kind is a pressure level, which is either absolute or gauge."""
    return kind.si == "Pa" and not kind.is_difference


def format_number(value: float, figures: int = 4, *, trim: bool = False) -> str:
    """Significant figures, with an exponent only for the very large or small. `trim` drops trailing zeros.

    >>> [format_number(x) for x in (3.3, 12345.6, 0.00123456, 9.9999, 2.5e-9)]
    ['3.300', '12346', '0.001235', '10.00', '2.500e-09']
    """
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{figures - 1}e}".split("e")
    if not -5 <= int(exponent) < 9:
        return f"{_trimmed(mantissa) if trim else mantissa}e{exponent}"
    text = f"{value:.{max(figures - 1 - int(exponent), 0)}f}"
    return _trimmed(text) if trim else text


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def tidy(text: str) -> str:
    """Without the differences that nobody sees: full-width forms, odd spaces, look-alike degree signs."""
    text = text.translate(_INVISIBLE_OR_ALIKE)
    if not text.isascii():
        text = _NORMALIZED.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)
    return " ".join(text.split())


def tidy_number(text: str) -> str:
    """Also with a hyphen for each kind of minus sign, and a straight apostrophe."""
    return tidy(text).translate(_SIGNS)


def split_number(text: str) -> tuple[str, str]:
    """What looks like a number, and the unit after it. Both are empty if the text has another form.

    >>> split_number("− 1,5e3kg/h"), split_number("1.2.3"), split_number("R134a")
    (('-1,5e3', 'kg/h'), ('1.2.3', ''), ('', ''))
    """
    match = _NUMBER_THEN_UNIT.fullmatch(tidy_number(text))
    return (match["sign"] + match["digits"], match["unit"] or "") if match else ("", "")


class AmbiguousNumber(ValueError):
    """A number such as 1,234, whose mark may be a decimal mark or may separate thousands."""


def _refuse_unit(value: float, unit: str) -> float:
    raise ValueError("must be a number, with no unit after it.")


def parse_number(text: str, *, decimal: str | None = ".", unit_rule: UnitRule = _refuse_unit) -> float:
    """A number as people type it, in a page's box or in a table's cell.

    Either decimal mark is read, and so are grouped thousands and fractions. Only 1,234 and 1.234 can be read
    in two ways: they raise `AmbiguousNumber` unless their mark is `decimal`. A unit after the number goes to
    `unit_rule`, which by default refuses it. Each `ValueError` finishes the sentence "… is ‘text’, but".

    >>> [parse_number(text) for text in ("0,8", "−5", "1 200,5", "12,000.5", "1 3/8", "2e-3")]
    [0.8, -5.0, 1200.5, 12000.5, 1.375, 0.002]
    >>> parse_number("1,250 km", decimal=",", unit_rule=lambda value, unit: value * {"km": 1000}[unit])
    1250.0
    """
    number, unit = split_number(text)
    if (match := _DECIMAL_OR_THOUSANDS.fullmatch(number)) and (mark := match["mark"]) != decimal:
        readings = f"{number.replace(mark, '')} or {number.replace(mark, decimal or '.')}"
        raise AmbiguousNumber(f"that could be a decimal or thousands. Type {readings}.")
    if not _DECIMAL.fullmatch(number) and (grouped := _GROUPED.fullmatch(number)):
        number = number.replace(grouped["mark"], "")
    if _DECIMAL.fullmatch(number):
        value = float(number.replace(",", "."))
    elif (fraction := _FRACTION.fullmatch(number)) and int(fraction[3]):
        value = int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
    else:
        raise ValueError("must be a number.")
    if not math.isfinite(value):
        raise ValueError("must be a finite number.")
    return unit_rule(value, unit) if unit else value
