"""Properties with nothing to fit: from a fluid's constants, or from a published equation."""
