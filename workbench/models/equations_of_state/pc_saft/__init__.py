"""Gross and Sadowski's PC-SAFT, as FeOs calculates it. Only this folder calls that library."""
