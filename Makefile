PYTHON ?= python3
BIN := .venv/bin

.PHONY: reports gallery test benchmarks lowest tables

reports: .venv/has-product
	@$(BIN)/workbench reproduce

gallery: .venv/has-product
	$(BIN)/python scripts/gallery.py

test: .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n auto

benchmarks: .venv/has-peers
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/intervals.py
	$(BIN)/python benchmarks/bank.py
	$(BIN)/python benchmarks/pairs.py
	$(BIN)/python benchmarks/extrapolation.py

# A fit and a comparison in an environment of its own, with every dependency at its lowest stated version.
lowest:
	$(PYTHON) -m venv --clear .venv/lowest
	$(PYTHON) scripts/lowest_versions.py > .venv/lowest/pins.txt
	.venv/lowest/bin/python -m pip install --quiet --constraint .venv/lowest/pins.txt .
	.venv/lowest/bin/workbench fit kleiber-1994 --model pr --model pr+l12 --out .venv/lowest/out
	.venv/lowest/bin/workbench compare crc-viscosity --out .venv/lowest/out
	.venv/lowest/bin/workbench check tests/inputs/faults/gauge-as-psi.csv --fluids R134a

tables: .venv/has-product
	$(BIN)/python scripts/fluid_table.py
	$(BIN)/python scripts/blend_table.py
	$(BIN)/python scripts/reference_tables.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.$(if $(filter product,$*),,[$*])'
	@touch $@
