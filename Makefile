# Every target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
unexport PYTHONDONTWRITEBYTECODE
KERNEL := CMakeLists.txt tools/write_catalog.py $(shell find hfctab/kernel hfctab/data -type f -o -type d)
KERNEL_TESTS := $(filter-out %/test_modules.py %/test_other_systems.py,$(wildcard tests/kernel/test_*.py)) \
	tests/eos/test_reference_states.py tests/eos/test_data_files.py tests/api/test_mixture.py tests/api/test_errors.py \
	tests/api/test_interface.py tests/tables/test_shipped_tables.py tests/tables/test_damaged_files.py
# The sanitizers get a dozen named fluids and a few folded blends. `make test-slow` sweeps the others, on the same code.
SANITIZED := not todays and not leak and not is_light and not (slow and (named_fluids or random_blends))
QUICK_TESTS := tests/base tests/eos/test_reference_states.py tests/eos/test_data_files.py tests/api/test_errors.py \
	tests/api/test_outputs.py tests/kernel/test_saturated.py tests/tables/test_matching.py tests/tables/test_released_files.py
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist worksteal $(PYTEST_FLAGS)
WHEEL_SOURCE ?= .

.PHONY: setup demo check lint test-quick test test-slow test-modelica test-installs sanitize bench
.PHONY: generated tables tables-current consumers wheel clean

setup: .venv/installed .venv/extra-test

demo: .venv/installed
	$(BIN)/python examples/demo.py

# Run this gate before each commit. CI runs it first, and then the slow jobs.
check: lint test

test-quick: setup
	$(PYTEST) -m "not slow" $(QUICK_TESTS)

test: setup
	$(PYTEST) -m "not slow and not openmodelica"

test-slow: setup
	$(PYTEST) -m "slow and not openmodelica"

test-modelica: setup consumers .venv/omc .venv/omsimulator
	HFCTAB_OMC=$(CURDIR)/.venv/omc/bin/omc HFCTAB_OMSIMULATOR=$(CURDIR)/.venv/omsimulator/bin/OMSimulator \
	$(PYTEST) -m openmodelica tests/export

# One wheel is built from the last commit, by its git URL, and is then used outside the checkout.
test-installs:
	$(MAKE) wheel WHEEL_SOURCE=git+file://$(CURDIR)@$$(git rev-parse HEAD)
	.ci/installs dist/hfctab-*manylinux*.whl
	.ci/lowest $(CURDIR)/dist/hfctab-*manylinux*.whl

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@# Other versions of clang-format lay code out differently.
	if command -v clang-format-14; then find hfctab/kernel -name '*.[ch]' | xargs clang-format-14 --dry-run -Werror; fi
	@# import-linter needs the package as it is installed, with the builders inside it and a module for the kernel.
	rm -rf build/layers && mkdir -p build/layers && cp -r hfctab pyproject.toml build/layers && cp -r builders build/layers/hfctab
	cp hfctab/_kernel.pyi build/layers/hfctab/_kernel.py
	cd build/layers && PYTHONPATH=.:$$(echo $(CURDIR)/.venv/lib/python*/site-packages) $(CURDIR)/$(BIN)/python -S \
	$(CURDIR)/$(BIN)/lint-imports --no-cache --no-logo

bench: setup .venv/extra-casadi
	$(BIN)/python -m benchmarks $(BENCH_FLAGS)

# It rewrites the Python files that are made from the kernel's lists.
generated: .venv/installed
	$(BIN)/python tools/declare_outputs.py

tables: .venv/installed
	$(BIN)/python -m hfctab.builders._shipped tables

tables-current: tables
	git diff --exit-code --stat -- tables

# Python itself leaves memory behind at exit, so leaks are looked for by tests/kernel/test_hardening.py.
sanitize: setup
	cmake -S . -B build/sanitize -G Ninja -DHFC_SANITIZE=ON -DPython_EXECUTABLE=$(CURDIR)/$(BIN)/python >/dev/null
	cmake --build build/sanitize --target _kernel
	HFCTAB_TEST_KERNEL=$$(echo $(CURDIR)/build/sanitize/_kernel*.so) PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
	$(BIN)/pytest -n 2 --dist worksteal -q -k "$(SANITIZED)" $(KERNEL_TESTS)

# The other tools that some tests hand their results to.
consumers: .venv/installed .venv/extra-consumers .venv/pyfluids

# auditwheel checks the wheel, and tags it with the oldest glibc that it runs on.
wheel: .venv/installed .venv/extra-wheel
	rm -rf build/wheel dist/*.whl
	$(BIN)/pip wheel -q --no-deps -w build/wheel $(WHEEL_SOURCE)
	$(BIN)/auditwheel repair -w dist build/wheel/*.whl

clean:
	rm -rf .venv build dist

.venv/tools: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q "scikit-build-core>=0.11" "numpy>=2.0" cmake ninja
	touch $@

.venv/installed: .venv/tools $(KERNEL)
	$(BIN)/pip install -q --no-build-isolation -e .
	touch $@

.venv/extra-%: pyproject.toml | .venv/installed
	$(BIN)/pip install -q --no-build-isolation -e ".[$*]"
	touch $@

# pyfluids needs an older CoolProp than the other tests, so both go into a folder of their own.
.venv/pyfluids: | .venv/installed
	$(BIN)/pip install -q --no-deps --target $@ pyfluids==4.0.0 CoolProp==8.0.0

.venv/omc: | .venv/tools
	micromamba create -q -y -p $(CURDIR)/$@ -c conda-forge omcompiler=1.26.3 omsl=3.2.3

# OMSimulator comes only with the whole of OpenModelica, whose other dependencies would take two gigabytes.
.venv/omsimulator: | .venv/tools
	micromamba create -q -y -p $(CURDIR)/$@ -c conda-forge libcurl icu=78 libstdcxx
	micromamba install -q -y -p $(CURDIR)/$@ -c conda-forge --no-deps openmodelica=1.27.1
