"""Data sets: rows in SI, what they are measurements of, and their isotherms and isobars."""
