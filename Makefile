# Every target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
KERNEL := CMakeLists.txt $(shell find hfctab/kernel -type f)

.PHONY: demo test lint bench tables consumers sanitize wheel clean

demo: .venv/installed
	$(BIN)/python examples/demo.py

test: .venv/installed .venv/extra-test
	$(BIN)/pytest -n 2 --dist worksteal $(PYTEST_FLAGS)

lint: .venv/installed .venv/extra-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed .venv/extra-test
	$(BIN)/python -m benchmarks $(BENCH_FLAGS)

tables: .venv/installed
	$(BIN)/python -m hfctab.builders._shipped tables

# The other tools that some tests hand their results to.
consumers: .venv/installed .venv/extra-consumers

clean:
	rm -rf .venv build dist

.venv/tools: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q "scikit-build-core>=0.11" "numpy>=2.0" cmake ninja
	touch $@

# An editable install lists the package's modules, so it is redone when a folder gains or loses one.
.venv/installed: .venv/tools $(KERNEL) $(shell find hfctab builders -name __init__.py)
	$(BIN)/pip install -q --no-build-isolation -e .
	touch $@

.venv/extra-%: pyproject.toml | .venv/installed
	$(BIN)/pip install -q --no-build-isolation -e ".[$*]"
	touch $@
