# Each target sets up what it needs in .venv. Choose the interpreter with `make test PYTHON=python3.13`.

PYTHON ?= python3
PORT ?= 9200
BIN := .venv/bin
DEMO := $(BIN)/marie --library build/demo

# The install compiles WordNet, the gazetteer and the kernels, so it is repeated when their sources change.
INSTALLED_FROM := pyproject.toml hatch_build.py $(addprefix marie/words/,wordnet/compiler.py atlas/compiler.py concept_names.py tables/mapped.py)
INSTALLED_FROM += $(shell find marie -name "*.pyx" -o -name "*.px[di]")

.PHONY: demo test test-wheel test-opensearch opensearch lint format wheel clean

demo: .venv/installed
	$(DEMO) index captions/captions.jsonl
	$(DEMO) search --limit 5 "aircraft on runway"
	$(DEMO) search --limit 3 --explain "dog chasing man"
	$(DEMO) search --limit 3 "crane"
	@if [ -t 0 ] && [ -t 1 ]; then $(DEMO); fi

test: lint
	$(BIN)/pytest -n auto -ra

test-wheel:
	PYTHON=$(PYTHON) bash .ci/test-wheel

test-opensearch: .venv/installed-test
	PYTHON=$(PYTHON) bash .ci/test-opensearch $(BIN)/pytest -n 2 -ra

# Three throwaway nodes on loopback, until interrupted. It needs a JDK and Maven, and no .venv.
opensearch:
	@PYTHONPATH=tests exec $(PYTHON) -m opensearch --port $(PORT)

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/installed-test
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

wheel: $(BIN)/pip
	$(BIN)/pip wheel --no-deps --wheel-dir dist .

clean:
	rm -rf .venv build dist marie/words/*.db marie/words/tables
	find marie -name "*.so" -delete

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: $(INSTALLED_FROM) | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-test: $(INSTALLED_FROM) | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[test]'
	@touch $@ .venv/installed
