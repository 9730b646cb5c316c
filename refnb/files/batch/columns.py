"""Which of a batch file's columns are which inputs, and in what units."""

from dataclasses import dataclass
from difflib import SequenceMatcher

from refnb.capillary import inputs
from refnb.errors import InputError
from refnb.files.tables.headings import split_heading, squashed, standard_unit, words
from refnb.files.tables.sheet import quoted
from refnb.inputs import Choice, Fluid, Number
from refnb.quantities import Kind
from refnb.units import is_pressure, scale_and_offset, tidy

CHOICES = {
    choice.name: choice
    for choice in (inputs.METHOD, inputs.FRICTION, inputs.VISCOSITY, inputs.LAYOUT, inputs.FILMS)
}
INPUTS: dict[str, Number | Choice | Fluid] = {"fluid": inputs.FLUID, **inputs.NUMBERS, **CHOICES}

_OTHER_NAMES = {
    "diameter": "inner_diameter inside_diameter capillary_diameter",
    "length": "tube_length capillary_length",
    "mass_flow": "mass_flow_rate m_dot",
    "t_cond": "condensing_temp condensation_temperature",
    "t_evap": "evaporating_temp evaporation_temperature",
    "t_ambient": "ambient_temperature t_amb",
}
_NAMES = {
    squashed(spelling): name
    for name, declared in INPUTS.items()
    for spelling in (name, declared.label, *_OTHER_NAMES.get(name, "").split())
}
# Too short or too loose to be taken for the input, and too like it to be passed over.
_HINTS = {
    "sc": "subcooling",
    "dtsub": "subcooling",
    "tsub": "subcooling",
    "tsc": "subcooling",
    "subcool": "subcooling",
    "sub": "subcooling",
    "undercooling": "subcooling",
    "sh": "superheat",
    "xin": "quality",
    "vaporquality": "quality",
    "vapourquality": "quality",
    "ambient": "t_ambient",
    "troom": "t_ambient",
    "wallroughness": "roughness",
    "surfaceroughness": "roughness",
}
_PLAIN_WORDS = {"name", "id", "no", "case", "note", "notes", "comment", "comments", "description", "quantity"}
_UNITS_BY_SI = {
    "m": ("mm", "m", "cm", "µm", "in", "ft", "µin", "thou"),
    "K": ("°C", "°F", "K", "°R"),
    "Pa": ("kPa", "bar", "psia", "psig", "barg", "kPag", "MPa", "MPag", "Pa", "mbar", "atm"),
    "kg/s": tuple(f"{mass}/{time}" for mass in ("kg", "g", "lb") for time in ("h", "min", "s")),
    "": ("", "%"),
}


@dataclass(frozen=True)
class Unit:
    """`symbol` is the standard one and `spelling` the user's. The SI value is scale × value + offset."""

    symbol: str
    spelling: str
    scale: float
    offset: float

    @classmethod
    def of(cls, symbol: str, kind: Kind, spelling: str | None = None) -> "Unit":
        return cls(symbol, symbol if spelling is None else spelling, *scale_and_offset(symbol, kind))


@dataclass(frozen=True)
class InputColumn:
    position: int
    label: str  # the heading without its unit
    unit: Unit | None = None


def units_for(kind: Kind) -> tuple[str, ...]:
    return _UNITS_BY_SI[kind.si]


def unit_for(spelling: str, kind: Kind) -> Unit | None:
    symbol = standard_unit(spelling)
    if symbol is None or symbol not in _UNITS_BY_SI[kind.si]:
        return None
    return Unit.of(symbol, kind, spelling)


def identify(heading: str) -> tuple[str, str, str | None] | None:
    """The input that a heading names, the user's words for it, and its unit.

    >>> identify("Mass Flow (lb/h)"), identify("diameter_mm"), identify("t_in"), identify("customer")
    (('mass_flow', 'Mass Flow', 'lb/h'), ('diameter', 'diameter', 'mm'), ('t_in', 't_in', None), None)
    """
    if len(heading) > 100 or heading.lstrip().startswith("#"):
        return None
    label, unit = split_heading(heading)
    if split_heading(label)[1] is None and "%" not in label and (name := _NAMES.get(squashed(label))):
        return name, label, unit
    for cut in range(1, len(label) if unit is None else 0):  # "diameter_mm", "Diameter, mm", "t_cond °C"
        name = _NAMES.get(squashed(label[:cut]))
        if name in inputs.NUMBERS and not label[cut].isalnum():
            unit = label[cut:].strip(" _,/").replace("_", "/")
            if standard_unit(unit) or squashed(unit) == "psi":
                return name, label[:cut], unit
    return None


def is_input(heading: str) -> bool:
    return identify(heading) is not None


def find_columns(headings: list[str]) -> tuple[dict[str, InputColumn], list[str]]:
    """The input columns by name, and notes on the others. Raises one error that lists every problem."""
    columns: dict[str, InputColumn] = {}
    problems, others = [], []
    for position, heading in enumerate(headings):
        if (found := identify(heading)) is None:
            others.append(heading)
            continue
        name, label, spelling = found
        if name in columns:
            first = quoted(headings[columns[name].position])
            problems.append(f"The columns {first} and {quoted(heading)} both give {name}. Keep one.")
            continue
        unit = None
        if name in inputs.NUMBERS:
            kind = inputs.NUMBERS[name].kind
            if (unit := unit_for(spelling or "", kind)) is None:
                problems.append(_unit_problem(heading, label, spelling, kind))
        columns[name] = InputColumn(position, label, unit)

    notes, unused, suspected = [], [], set()
    for heading in others:
        meant, close = _resembles(heading)
        if meant and close and meant not in columns:
            suspected.add(meant)
            problems.append(
                f"The column {quoted(heading)} is not an input, but looks like {_shown(meant)}. "
                "Rename it, or put # before its name to copy it without reading it."
            )
        elif meant:
            notes.append(f"The column {quoted(heading)} was copied, but not read as {_shown(meant)}.")
        elif not heading.startswith("#") and squashed(heading) not in _PLAIN_WORDS:
            unused.append(quoted(heading) if heading else "one with no heading")
    if unused:
        notes.append(f"These columns are not inputs, and were only copied: {_listed(unused)}.")
    if missing := _missing(set(columns) | suspected):
        problems.append(
            f"There is no column for {'; nor for '.join(missing)}. "
            f"The header reads: {_listed([quoted(heading) for heading in headings])}."
        )
    if problems:
        raise InputError("{problems}", problems="\n".join(problems[:20]))
    return columns, notes


def _shown(name: str) -> str:
    return "refrigerant" if name == "fluid" else name


def _listed(items: list[str]) -> str:
    return ", ".join(items[:20]) + (f" and {len(items) - 20} more" if len(items) > 20 else "")


def _missing(present: set[str]) -> list[str]:
    needed = (("fluid",), ("diameter",), ("length", "mass_flow"), ("t_cond", "p_in"), ("t_evap", "p_out"))
    return [" or ".join(map(_shown, names)) for names in needed if not present & set(names)]


def _unit_problem(heading: str, label: str, spelling: str | None, kind: Kind) -> str:
    column = f"The column {quoted(heading)}"
    if not spelling:
        usual = "psia" if is_pressure(kind) else kind.us
        return f"{column} has no unit. Add one, as in '{label} [{kind.metric}]' or '{label} [{usual}]'."
    if is_pressure(kind) and squashed(spelling) == "psi":
        return f"{column} could be absolute or gauge. Write psia or psig."
    if not kind.si:
        return f"{column} is a pure number. Give it no unit, or %."
    options = ", ".join(_UNITS_BY_SI[kind.si])
    return f"{column} has the unit {quoted(spelling)}, which is not one for {label}. Use one of {options}."


def _resembles(heading: str) -> tuple[str | None, bool]:
    """The input that a heading brings to mind, and whether it is close enough to be a misspelling of it."""
    label = split_heading(split_heading(tidy(heading)[:100])[0])[0]
    parts = words(label)
    key = "".join(parts)
    if heading.startswith("#") or not key or key in _PLAIN_WORDS:
        return None, False
    without_unit = "".join(parts[:-1]) if len(parts) > 1 and standard_unit(parts[-1]) else key
    keys = {key, without_unit, "".join(reversed(parts))}
    if hinted := next((_HINTS[one] for one in sorted(keys) if one in _HINTS), None):
        return hinted, True
    likeness, known = max(
        (SequenceMatcher(None, one, known).ratio(), known) for one in keys for known in _NAMES
    )
    if likeness >= 0.78:
        return _NAMES[known], True
    inside = [known for known in _NAMES if len(known) >= 5 and known in key]
    return (_NAMES[max(inside, key=len)] if inside else None), False


def file_unit(kind: Kind, columns: dict[str, InputColumn], preferred: str | None = None) -> Unit:
    """The unit to show a quantity in: that of its own column, or of one like it, or of the file's system."""
    for name in (preferred, *inputs.NUMBERS):
        if name in columns and (unit := columns[name].unit):
            own = inputs.NUMBERS[name].kind
            if own == kind or (
                name == preferred and own.si == kind.si and own.is_difference == kind.is_difference
            ):
                return unit
    symbols = {column.unit.symbol for column in columns.values() if column.unit}
    customary = bool(symbols & {"°F", "°R", "psia", "psig"})
    return Unit.of(("psia" if is_pressure(kind) else kind.us) if customary else kind.metric, kind)
