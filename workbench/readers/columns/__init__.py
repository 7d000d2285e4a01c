"""A block's cells to columns in SI: which columns are read, and how tables that stand side by side come apart."""
