PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
SOURCES := $(shell find src -type f) Cargo.toml Cargo.lock pyproject.toml

.PHONY: demo test lint bench clean

## Set everything up, and draw an emulated module in the terminal.
demo: $(VENV)/built
	$(BIN)/chardisplay demo

## Set everything up, and run the Rust and Python tests.
test: $(VENV)/built $(VENV)/has-test
	cargo test --locked
	$(BIN)/pytest

## Check the format, the lints, the types, the notices, the stubs and the Rust docs.
lint: $(VENV)/built $(VENV)/has-test $(VENV)/has-lint
	cargo fmt --check
	PYO3_PYTHON=$(CURDIR)/$(BIN)/python cargo clippy --locked --all-targets --all-features -- -D warnings
	cargo clippy --locked --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	scripts/notices.py --check
	$(BIN)/python -m mypy.stubtest chardisplay._core

## Measure the driver and the emulator, beside other libraries.
bench: $(VENV)/built $(VENV)/has-bench
	$(BIN)/python benches/run.py

clean:
	rm -rf $(VENV) target python/chardisplay/*.so

# Dependency groups need a recent pip.
$(BIN)/python:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"

.PRECIOUS: $(VENV)/has-%
$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --group $*
	@touch $@

$(VENV)/built: $(SOURCES) $(VENV)/has-build
	VIRTUAL_ENV=$(CURDIR)/$(VENV) env -u CONDA_PREFIX $(BIN)/maturin develop --release --locked
	@touch $@
