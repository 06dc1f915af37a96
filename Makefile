# Both targets set up all they need in .venv. `make demo PYTHON=python3.12` picks the interpreter.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test

demo: .venv/installed
	mkdir -p out
	$(BIN)/fjspt solve examples/workshop.json -o out/plan.json --report out/report.html
	$(BIN)/fjspt audit examples/workshop.json out/plan.json

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n 2

# Debian ships `venv` without pip unless python3-venv is installed; the machine's own pip then fills it.
.venv/created:
	$(PYTHON) -m venv .venv >/dev/null 2>&1 \
		|| { $(PYTHON) -m venv --without-pip .venv && $(PYTHON) -m pip --python $(BIN)/python install --quiet pip; }
	touch $@

.venv/installed: pyproject.toml | .venv/created
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: pyproject.toml | .venv/created
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@ .venv/installed
