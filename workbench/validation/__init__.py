"""Models against data: deviations, comparisons, tables, and checks of the data themselves."""
