PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
PYTEST := $(BIN)/python -m pytest --numprocesses 2 --dist loadgroup

.PHONY: run test test-slow lint install reproduction pins

run: $(READY)
	$(BIN)/snakemake $(ARGS)

test: $(READY)
	$(PYTEST) -m "not slow"

# Killed and changed runs, a real SLURM, and the wheel in a clean environment.
test-slow: $(READY)
	$(PYTEST) -m slow

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

reproduction: $(READY)
	$(BIN)/snakemake --configfile config/reproduction.yaml $(ARGS)
	$(BIN)/snakemake --configfile config/reproduction.yaml config/reproduction-inverter.yaml $(ARGS)
	$(BIN)/python benchmarks/reproduction.py
	$(BIN)/python benchmarks/tank_prices.py

install: $(READY)

$(READY): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "Python 3.11 or newer is needed; name one with make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps -r envs/requirements.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation -e .
	$(BIN)/python -m compileall -q src
	$(BIN)/python -m quarteropt.dispatch.warm_up
	touch $@

# Needs uv.
pins:
	uv pip compile --quiet --upgrade --universal --python-version 3.11 --no-header --no-annotate \
		--extra dev --output-file envs/requirements.txt pyproject.toml
