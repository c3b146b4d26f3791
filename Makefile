# Every target sets up .venv by itself. Pass options as in: make run ARGS=--no-prefect
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
BENCHMARKS ?= switching replay record damage archive outliers long_memory scale_out commands daily forecasts unit_root_verdicts

.PHONY: run test lint bench

run: .venv/has-run
	@$(BIN)/cliots run $(ARGS)

test: .venv/has-test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadgroup $(ARGS)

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
