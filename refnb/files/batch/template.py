"""A batch file to start from."""

from typing import Literal

from refnb.files.tables.sheet import Dialect
from refnb.files.tables.writer import table_bytes

_ = ""
_NAMES = ("Refrigerator", "Display case", "Dehumidifier")
_REFRIGERANTS = ("R600a", "R290", "R134a")
# The metric unit and values, then the US ones: each in round numbers of its own, not converted.
_COLUMNS = {
    "diameter": (("mm", 0.7, 1.0, 1.2), ("in", 0.028, 0.04, 0.049)),
    "length": (("m", 4.5, 2.5, _), ("ft", 15, 8, _)),
    "mass_flow": (("kg/h", _, _, 15), ("lb/h", _, _, 33)),
    "t_cond": (("°C", 40, 45, 45), ("°F", 105, 115, 115)),
    "t_evap": (("°C", -25, -10, 5), ("°F", -13, 15, 40)),
    "subcooling": (("K", 3, 5, 5), ("°F", 6, 9, 9)),
    "exchanger_start": (("m", 0.2, _, _), ("ft", 0.5, _, _)),
    "exchanger_length": (("m", 1.2, _, _), ("ft", 4, _, _)),
    "suction_diameter": (("mm", 6.5, _, _), ("in", 0.25, _, _)),
    "t_suction_in": (("°C", -20, _, _), ("°F", -4, _, _)),
}


def template(format: Literal["csv", "xlsx"] = "csv", *, customary: bool = False) -> bytes:
    """Three example rows: a tube with an exchanger and one without to rate, and one to size."""
    chosen = {name: systems[customary] for name, systems in _COLUMNS.items()}
    headings = ["name", "refrigerant", *(f"{name} [{column[0]}]" for name, column in chosen.items())]
    columns = [_NAMES, _REFRIGERANTS, *(column[1:] for column in chosen.values())]
    return table_bytes(headings, columns, Dialect(format, encoding="utf-8-sig"), "Tubes")
