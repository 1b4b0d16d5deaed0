# PYTHON chooses the interpreter for a new environment; one that exists is used as it is.
VENV ?= .venv
HOST = 127.0.0.1
PORT = 8000
BIN := $(VENV)/bin

.PHONY: help run test lint install
.DELETE_ON_ERROR:

help:
	@echo "make run      solve an example, then serve the pages and the demo questionnaire on $(HOST):$(PORT)"
	@echo "make test     run the tests"
	@echo "make lint     check the style, the types and the import rules"
	@echo "make install  set up $(VENV) with every extra"

run: $(VENV)/.has-core
	@$(BIN)/aspira example portfolio | $(BIN)/aspira solve -
	@echo
	@$(BIN)/aspira serve --demo --host $(HOST) --port $(PORT)

test: $(VENV)/.has-test
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -q -n auto --dist worksteal $(TESTS)

lint: $(VENV)/.has-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

install: $(VENV)/.has-all

# Each target installs only the extras that it needs, and again when the dependencies change.
# Pip compiles no editable install, and under PYTHONDONTWRITEBYTECODE every start would do it again.
$(VENV)/.has-test: EXTRAS = [test]
$(VENV)/.has-lint: EXTRAS = [lint]
$(VENV)/.has-all: EXTRAS = [hierarchical,test,lint]
$(VENV)/.has-%: pyproject.toml | $(BIN)/pip
	@echo "Installing Aspira$(EXTRAS) into $(VENV) ..."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS)"
	@$(BIN)/python -m compileall -q aspira elicit optimize service
	@touch $@

# Pip arrives last, so an environment that was left half made is made again.
$(BIN)/pip:
	@for python in $(or $(PYTHON),python3 python3.14 python3.13 python3.12 python3.11 python); do \
	  "$$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || continue; \
	  "$$python" -c 'import ensurepip, venv' 2>/dev/null || { lacking=$$python; continue; }; \
	  exec "$$python" -m venv $(VENV); \
	done; \
	if [ -n "$$lacking" ]; then \
	  echo "$$lacking cannot make a virtual environment. On Debian or Ubuntu: apt install python3-venv" >&2; \
	else \
	  echo "Aspira needs Python 3.11 or later. Install it, or name it: make PYTHON=/path/to/python3" >&2; \
	fi; \
	exit 1
