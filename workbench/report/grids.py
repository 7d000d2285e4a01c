"""A figure of several panels of one kind."""

from workbench.report.charts import Chart, Panel


def in_a_grid(name: str, caption: str, panels: list[Panel]) -> Chart:
    """Three across; or two, if that fills every row."""
    return Chart(name, caption, panels, 2 if len(panels) in (2, 4) else 3)
