"""Charts on a matplotlib axis, which the `plot` extra installs. See docs/charts.md."""

from hfctab.plot._binary import pxy_diagram, txy_diagram
from hfctab.plot._daniel import daniel_chart
from hfctab.plot._error_map import error_map
from hfctab.plot._fluid_charts import ph_chart, ts_chart

__all__ = ["daniel_chart", "error_map", "ph_chart", "pxy_diagram", "ts_chart", "txy_diagram"]
