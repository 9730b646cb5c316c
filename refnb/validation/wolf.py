"""Wolf's correlation against the worked example in the EES manual, which checks its second-hand constants."""

from refnb.resources import published
from refnb.validation.comparison import Comparison
from refnb.validation.eideyus import hourly_flow


def comparisons() -> list[Comparison]:
    return [
        Comparison(
            "Wolf, Bittle and Pate, as worked in the EES manual",
            "Mass flow, Wolf's correlation",
            f"{row['fluid']}, {row['diameter_mm']} mm × {row['length_m']} m",
            "kg/h",
            float(row["calculated_kg_per_h"]),
            hourly_flow(row, "wolf"),
            "calculated",
            0.01,
            note="EES has its own refrigerant properties.",
            method="Wolf's correlation",
        )
        for row in published("wolf_example")
    ]
