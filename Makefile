# Each target sets up all it needs in .venv. `make demo PYTHON=python3.12` picks the interpreter.
PYTHON ?= python3
BIN := .venv/bin
WEEK := examples/week

.PHONY: demo test docs

demo: .venv/installed
	mkdir -p out
	$(BIN)/fjspt convert $(WEEK)/orders.csv --routings $(WEEK)/routings.csv --machines $(WEEK)/machines.csv \
		--shifts $(WEEK)/shifts.csv --breaks $(WEEK)/breaks.csv --setups $(WEEK)/changeovers.csv \
		--transport $(WEEK)/travel.csv --vehicles 2 --transport-power 3 \
		--tariff $(WEEK)/prices.csv --base-power 6 \
		--start "2027-05-03 06:00" --timezone Europe/Berlin -o out/week.xlsx
	$(BIN)/fjspt solve out/week.xlsx -o out/work-lists.xlsx --report out/report.html
	$(BIN)/fjspt audit out/week.xlsx out/work-lists.xlsx

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n 2 --dist worksteal

# Renews the output that the manual quotes, and its pictures.
docs: .venv/installed-dev
	$(BIN)/python tests/remake_docs.py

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
