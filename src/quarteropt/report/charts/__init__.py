"""The page's charts. Each takes the language and its figures, and returns inline SVG."""

from quarteropt.report.charts import money, operation, sizes, years

__all__ = ["money", "operation", "sizes", "years"]
