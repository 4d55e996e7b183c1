PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
LAB := .venv-lab
WORK ?= my-notebooks
PIP := -m pip install --quiet
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadfile
LOCK := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make lock"

.PHONY: book test test-slow lab pdf lint bench lock clean

book: $(READY)
	$(BIN)/jupyter-book build . --all -W -n --keep-going

test: $(READY)
	$(PYTEST) -m "not slow" --nbval --nbval-current-env

test-slow: $(READY)
	$(PYTEST) -m slow

lab: $(LAB)/ready
	$(LAB)/bin/python -m book._ext.edition "$(WORK)"
	cd "$(WORK)" && "$(abspath $(LAB))/bin/jupyter" lab START_HERE.ipynb

pdf: book
	$(BIN)/python -m book._ext.pdf _build/html _build/the-odds-ratio.pdf

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)
	$(BIN)/python $(PIP) fisher==0.2.0
	OPENBLAS_NUM_THREADS=1 $(BIN)/python tests/benchmarks/run.py

lock: $(READY)
	$(BIN)/python $(PIP) uv
	$(LOCK) $(UPGRADE) requirements/authors.in -o requirements.txt
	grep -v '^-e' requirements.txt | $(LOCK) -c - requirements/students.in -o requirements/students.txt

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml package-lock.json
	$(PYTHON) -m venv .venv
	$(BIN)/python $(PIP) -r requirements.txt
	NODE_USE_SYSTEM_CA=1 $(BIN)/npm ci --ignore-scripts --loglevel=error
	touch $@

# pybtex reads the bibliography, for the notebooks' references.
$(LAB)/ready: requirements/students.txt pyproject.toml
	$(PYTHON) -m venv $(LAB)
	$(LAB)/bin/python $(PIP) -r requirements/students.txt -e . $$(grep '^pybtex==' requirements.txt)
	touch $@
