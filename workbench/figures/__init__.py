"""Figures and tables as plain data, in the units that they are shown in. `report` draws them."""
