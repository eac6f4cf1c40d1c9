"""Cell functions that lay out results for tables and charts."""

from xlsolub.functions.plotting.charts import chart
from xlsolub.functions.plotting.points import curves, points
from xlsolub.functions.plotting.summary import summary

FUNCTIONS = (points, curves, chart, summary)
