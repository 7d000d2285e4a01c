"""Vapour-liquid equilibrium of two fluids, with derivatives by the parameters. Fits use this solver."""
