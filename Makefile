# make book       Execute every chapter and build the site in _build/html.
# make test       Run the tests, after building the book if it is out of date.
# make lint       Check style and types.
# make lab        Open JupyterLab on the chapters.
# make students   Write the chapters without solutions to _build/students.

PYTHON ?= python3
VENV ?= .venv
WORKERS ?= 2
STUDENTS ?= _build/students

BIN := $(VENV)/bin
BUILT := _build/book.done
SOURCES := _config.yml _toc.yml \
	$(shell find book data hybridlib -name '.*' -prune -o -name __pycache__ -prune -o -type f -print | grep -v ' ')

# Anything on stderr fails the build, so progress bars are off and kernels are compiled first.
define build_book
	rm -rf $(BUILT) _build/html _build/.doctrees _build/jupyter_execute
	$(BIN)/python tools/compile_kernels.py
	TQDM_DISABLE=1 $(BIN)/jupyter-book build . --all --warningiserror --keep-going
	touch $(BUILT)
endef

.PHONY: book test lint lab students
.PRECIOUS: $(VENV)/%.installed

book: $(VENV)/book.installed
	$(build_book)

$(BUILT): $(SOURCES) | $(VENV)/test.installed
	$(build_book)

# One thread for each worker's linear algebra, or they would compete for the cores.
test: $(VENV)/test.installed $(BUILT)
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
		$(BIN)/python -m pytest --numprocesses $(WORKERS) --dist worksteal $(ARGS)

lint: $(VENV)/test.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(VENV)/book.installed
	$(BIN)/jupyter-lab book $(ARGS)

students: $(VENV)/book.installed
	$(BIN)/python tools/students.py "$(STUDENTS)" $(ARGS)

# The stem names an extra in pyproject.toml. An environment that exists is added to, not replaced.
$(VENV)/%.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[$*]"
	touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or later is needed. Name one, as in: make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv $(VENV)
