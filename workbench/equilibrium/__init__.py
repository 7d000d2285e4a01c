"""Vapour-liquid equilibrium of binary mixtures."""
