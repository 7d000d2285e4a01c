"""Objectives, constraints, the optimiser, and how sure its answer is."""
