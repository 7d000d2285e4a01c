"""Equations of state: the cubics, the multi-fluid model, CoolProp's reference equations and the ideal gas."""
