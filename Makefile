# Every target sets up .venv by itself. Pass options as in: make run ARGS=--no-prefect
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
BENCHMARKS ?= switching switching_factor replay record panel damage archive outliers long_memory scale_out commands daily many_indexes forecasts unit_root_verdicts

# Every package, without the servers, the browser and the simulations.
QUICK := tests/cliots_engine/cycle tests/cliots_engine/unitroot \
	$(addprefix tests/cliots_engine/,switching/test_filter.py switching/test_joint.py arima/test_estimation.py) \
	tests/tasks/index tests/tasks/sources tests/tasks/alerts tests/tasks/report/test_monthly.py \
	tests/warehouse/test_writer.py tests/promises/test_warehouse.py \
	$(addprefix tests/flows/,test_alerts.py test_help.py)

.PHONY: run test test-quick lint bench

run: .venv/has-run
	@$(BIN)/cliots run $(ARGS)

test: .venv/has-test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadgroup $(ARGS)

test-quick: .venv/has-test
	CLIOTS_REFERENCE_DATA= $(BIN)/python -m pytest -n auto --maxprocesses 4 -q -rfE $(QUICK) $(ARGS)

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-dev
	@for name in $(BENCHMARKS); do echo "== $$name"; $(BIN)/python -m benchmarks.$$name || exit; done

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cliots needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12")'
	@$(PYTHON) -m venv .venv

.venv/has-run: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing cliots into .venv; the first time takes a few minutes." >&2
	@$(INSTALL) -e .
	@touch $@

.venv/has-test: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing cliots and its test tools into .venv." >&2
	@$(INSTALL) -e '.[test]'
	@touch .venv/has-run $@

.venv/has-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing cliots and its development tools into .venv." >&2
	@$(INSTALL) -e '.[dev]'
	@touch .venv/has-run .venv/has-test $@
