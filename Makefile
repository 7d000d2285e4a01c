PYTHON ?= python3
BIN := .venv/bin

.PHONY: reports test benchmarks tables

reports: .venv/has-product
	@$(BIN)/workbench reproduce

test: .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n auto

benchmarks: .venv/has-peers
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/intervals.py

tables: .venv/has-product
	$(BIN)/python scripts/fluid_table.py
	$(BIN)/python scripts/reference_tables.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.$(if $(filter product,$*),,[$*])'
	@touch $@
