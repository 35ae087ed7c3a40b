export PYTHON ?= python3

.PHONY: demo test lint bench wheel wheels clean

## `scripts/task.py --help` says what these do. It needs no make.
demo test lint bench:
	$(PYTHON) scripts/task.py $@

## Put a wheel for this machine, with glibc 2.17 or later, into dist/.
wheel:
	scripts/build-wheels host

## Add Linux ARM64 and Windows x86-64.
wheels:
	scripts/build-wheels host linux-arm64 windows-x86-64

clean:
	rm -rf .venv dist target python/chardisplay/*.so
