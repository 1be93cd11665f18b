PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo app test test-long test-lowest lint docs bench

demo: .venv/plain
	@$(BIN)/tryouts example | $(BIN)/tryouts select - --budget 1000 --objective max

app: .venv/app
	@$(BIN)/tryouts app

# Many tests start the command afresh, and Python may be set to keep no bytecode of its own.
test: .venv/test
	$(BIN)/python -m compileall -q src
	$(BIN)/pytest -n 2

# Every seed and case. For more seeds still: make test-long TRYOUTS_TEST_SEEDS=200
test-long: export TRYOUTS_TEST_SEEDS ?= 12
test-long: test

test-lowest: .venv/test
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip install --quiet --python .venv/lowest --resolution lowest-direct --editable ".[test]"
	NUMBA_CACHE_DIR=$(CURDIR)/.venv/lowest/cache .venv/lowest/bin/pytest -n 2

lint: .venv/test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/plain
	$(BIN)/python docs/make_settings.py

# One at a time: make bench ONLY=speed
bench: .venv/bench
	$(BIN)/python -m benchmarks $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/plain: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[app]"
	@touch $@ .venv/plain

.venv/test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[test]"
	@touch $@ .venv/plain .venv/app

.venv/bench: .venv/test benchmarks/requirements.txt
	$(BIN)/python -m pip install --quiet --requirement benchmarks/requirements.txt
	@touch $@
