"""Files to columns in SI. This is the only part of the workbench that knows of encodings, headers and typed units.

`sources` opens a file. `text` and `workbooks` give its cells, `layout` finds the tables among them, and `columns`
converts those, by their `headers` and `units`. `thermoml` gives its tables directly.
`reading` has these steps in order.
"""
