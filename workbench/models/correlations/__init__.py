"""Equations for one property of one fluid, with coefficients to fit."""
