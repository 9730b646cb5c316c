"""The charts, tables and paper data that the notebooks' lessons show.

Users keep their own copies of the notebooks, so every name here must keep working. Add few.
"""

import pandas as pd

from refnb.capillary.optimize.yin import stated as yin_stated
from refnb.capillary.zhao.budget import error_budget, error_of_line_between_exchanger_ends
from refnb.capillary.zhao.lengths import line_integral
from refnb.signatures import shorten_signatures
from refnb.ui.pages.adiabatic_capillary.refit import coefficient_table, parity_chart
from refnb.ui.pages.exchanger_optimization.profiles import profile_charts, recondensing_chart
from refnb.ui.pages.exchanger_optimization.tables import table_1 as yin_table
from refnb.ui.pages.separator.charts import drag_curves
from refnb.ui.pages.separator.drawing import vessel_drawing
from refnb.ui.pages.validation import deviation_chart, source_tables, summary_table
from refnb.validation import yin
from refnb.validation.handbook_thermosiphon import leave_one_out

__all__ = [
    "coefficient_table",
    "deviation_chart",
    "drag_curves",
    "error_budget",
    "error_of_line_between_exchanger_ends",
    "leave_one_out",
    "line_integral",
    "parity_chart",
    "profile_charts",
    "recondensing_chart",
    "source_tables",
    "summary_table",
    "vessel_drawing",
    "yin_designs",
    "yin_stated",
    "yin_table",
]


def yin_designs() -> pd.DataFrame:
    """The seven designs for R22/R152a in Table 1 of Yin, Liu and He.

    Returns
    -------
    A DataFrame with one row for each design. The paper gives `subcooling` [K], the inlet length `start` [m],
    `exchanger_length` [m], the total `length` [m] and the outlet quality `x_out` [–]. It gives no flow, so
    `mass_flow` [kg/s] is the flow through that tube in our model.

    References
    ----------
    Yin, Liu and He, "Optimization of capillary tube of refrigerators with alternative refrigerant
    R22/R152a".

    Examples
    --------
    >>> yin_designs()["length"].head(3).tolist()
    [4.81, 4.69, 4.4]
    """
    names = "subcooling", "start", "exchanger_length", "length", "x_out"
    columns = "subcooling_k", "inlet_length_m", "exchanger_length_m", "length_m", "outlet_quality"
    printed = {name: yin.column(column) for name, column in zip(names, columns, strict=True)}
    return pd.DataFrame(printed).assign(mass_flow=yin.implied_flows())


shorten_signatures(__name__)
