# Each target first installs what it needs into .venv.
PYTHON ?= python3
BIN := .venv/bin
# pip compiles what it installs, but not an editable install; where Python may not write bytecode, each start would.
COMPILE := $(BIN)/python -m compileall -q hfcheck strategies

.PHONY: run test lint bench clean

run: .venv/installed
	$(BIN)/hfcheck run

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto --dist worksteal

# mypy and import-linter do not follow the mapping of strategies/ into the package, so they read a staged copy.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/staged && mkdir -p build/staged
	cp -R hfcheck benchmarks pyproject.toml build/staged/
	cp -R strategies build/staged/hfcheck/
	cd build/staged && ../../$(BIN)/mypy --cache-dir ../../.mypy_cache -p hfcheck -p benchmarks
	cd build/staged && PYTHONPATH=. ../../$(BIN)/lint-imports --no-logo

# CORPUS=FILE.tsv also times the true rows of a table with the columns `truth` and `statement`.
bench: .venv/installed-bench
	$(COMPILE)
	$(BIN)/python -m benchmarks $(if $(CORPUS),--corpus "$(CORPUS)")

clean:
	rm -rf .venv build dist *.egg-info .mypy_cache .pytest_cache .ruff_cache .hypothesis

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "hfcheck needs Python 3.11 or later: set PYTHON")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	$(COMPILE)
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[$*]"
	$(COMPILE)
	touch $@ .venv/installed
