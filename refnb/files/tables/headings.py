"""A column's heading: its name and its unit, however they are spelled."""

import re

from refnb.units import tidy

_BRACKETED = re.compile(r"(.*?)[\s,_]*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\})[\s:*]*")

# pint would read MM, C and F as megamolar, coulomb and farad, so it sees only the names on the left.
_SPELLINGS = {
    "m": "meter meters metre metres м 米",
    "cm": "см",
    "mm": "millimeter millimeters millimetre millimetres мм 毫米",
    "µm": "um micron microns micrometer micrometers micrometre micrometres мкм 微米",
    "in": "inch inches \" '' ”",
    "µin": "uin microinch microinches",
    "thou": "mil mils",
    "ft": "foot feet ' ’",
    "K": "°K kelvin degK к",
    "°C": "C degC oC degreeC degreesC celsius deltaC delta_degC Δ°C °с 摄氏度",
    "°F": "F degF oF degreeF degreesF fahrenheit deltaF delta_degF Δ°F",
    "°R": "R degR rankine",
    "Pa": "Paa Paabs па",
    "atm": "",
    "psia": "psiabs psiabsolute",
    "psig": "psigauge",
    **{unit: f"{unit}a {unit}abs {unit}absolute" for unit in ("kPa", "MPa", "bar", "mbar")},
    **{f"{unit}g": f"{unit}gauge" for unit in ("kPa", "MPa", "bar")},
    **{
        f"{mass}/{time}": " ".join(f"{m}/{t}" for m in masses.split() for t in times.split())
        for mass, masses in (("kg", "kg кг"), ("g", "g г"), ("lb", "lb lbs lbm"))
        for time, times in (("s", "s sec с"), ("min", "min мин"), ("h", "h hr hour ч"))
    },
    "%": "percent pct",
    "": "- – 1 fraction kg/kg none",
}
_OTHER_UNITS = re.compile(r"([kmμc]?(m|s|w|j|n|v|a|l|g|pa|hz)|h|min|rpm|psi|btu|k)[\d²³]?(/.{1,10})?|1/\w+")


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", tidy(text).casefold())


def squashed(text: str) -> str:
    """A name without case, spaces or punctuation.

    >>> squashed(" Mass-Flow ")
    'massflow'
    """
    return "".join(words(text))


def split_heading(heading: str) -> tuple[str, str | None]:
    """The name and the bracketed unit, or None if there are no brackets.

    >>> split_heading("Diameter (mm) "), split_heading("p_in [bar(g)]"), split_heading("name")
    (('Diameter', 'mm'), ('p_in', 'bar(g)'), ('name', None))
    """
    heading = tidy(heading)
    if len(heading) < 200 and (match := _BRACKETED.fullmatch(heading)):
        return match[1], next(unit for unit in match.groups()[1:] if unit is not None).strip()
    return heading, None


def _unit_key(text: str) -> str:
    return re.sub(r"[\s().\[\]]", "", tidy(text).casefold().replace(" per ", "/"))


_UNITS = {
    _unit_key(spelling): unit for unit, more in _SPELLINGS.items() for spelling in (unit, *more.split())
}


def standard_unit(text: str) -> str | None:
    """The unit's symbol as `refnb.units` knows it, or None.

    >>> [standard_unit(text) for text in ("MM", "deg F", "lbs/hr", "bar (g)", "℃", "psi")]
    ['mm', '°F', 'lb/h', 'barg', '°C', None]
    """
    return _UNITS.get(_unit_key(text))


def looks_like_unit(text: str) -> bool:
    name, unit = split_heading(text)
    if unit is not None and not name:
        return True
    key = _unit_key(text)
    return key != "1" and (key in _UNITS or bool(_OTHER_UNITS.fullmatch(key)))
