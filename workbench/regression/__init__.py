"""Least squares with error bars. It knows residuals and their derivatives, and no thermodynamics."""
