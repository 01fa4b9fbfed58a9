# make wheel                the Python package, in target/python/dist
# make test-python          its tests, on the installed wheel (ARGS go to pytest)
# make test-python-install  pip installs the wheel, and the last commit through git, into new
#                           environments; it builds the library afresh, and is not in `test`
# make test-python-sage     its tests against a real Sage, which is too large for `test`
# make test-python-oldest   those of the hosts, with the oldest python-flint, SymPy and galois, and Debian 12's Sage
# make test-python-free-threaded  those of python-flint, on such a Python (FREE_THREADED=python3.14t)
# make bench-python         times it beside Sage, python-flint and SymPy (ARGS=--help lists the suites)

PYTHON_OUT := $(TARGET)/python
PYTHON_ENV := $(PYTHON_OUT)/venv
PYTHON_BIN := $(PYTHON_ENV)/bin
PIP := $(PYTHON_BIN)/pip --quiet --disable-pip-version-check

.PHONY: wheel test-python test-python-install test-python-sage bench-python lint-python
.PHONY: test-python-oldest test-python-free-threaded

test: test-python
lint: lint-python

$(PYTHON_ENV)/installed: python/requirements.txt
	@python3 -c 'import ensurepip' 2>/dev/null || tools/scripts/install-packages.sh python3 python3-venv
	@echo "Installing into $(PYTHON_ENV):" $$(grep -v '^#' $<)
	python3 -m venv $(PYTHON_ENV)
	$(PIP) install --no-compile --requirement $<
	@touch $@

wheel: all $(PYTHON_ENV)/installed
	rm -rf $(PYTHON_OUT)/dist
	CARGO='$(CARGO)' $(PIP) wheel --no-deps --no-build-isolation --wheel-dir $(PYTHON_OUT)/dist .

# Without cached bytecode, every worker would spend seconds compiling Dask.
test-python: wheel
	$(PIP) install --no-deps --force-reinstall $(PYTHON_OUT)/dist/pge-*.whl
	env -u PGE_LIBRARY -u PYTHONPATH -u PYTHONDONTWRITEBYTECODE PGE_COMMAND=$(RELEASE)/pge \
		$(PYTHON_BIN)/pytest -q -o cache_dir=$(PYTHON_OUT)/pytest-cache $(ARGS)

# Old versions of pip refuse a git+file URL without a host.
test-python-install: wheel
	python/check-install.sh $(RELEASE)/pge "$$(echo $(PYTHON_OUT)/dist/pge-*.whl)[cluster]"
	python/check-install.sh $(RELEASE)/pge "pge[cluster] @ git+file://localhost$(CURDIR)@$$(git rev-parse HEAD)"

# With these settings, Python takes the package from the checkout.
CHECKOUT = PGE_LIBRARY=$(firstword $(wildcard $(RELEASE)/libpge.dylib) $(RELEASE)/libpge.so) PYTHONPATH=python
PYTEST := -m pytest -q -p no:cacheprovider
PIP_INSTALL := -m pip --quiet --disable-pip-version-check install --no-compile

SAGE_ENV := $(PYTHON_OUT)/sage-venv
# The wheel of Sage's MeatAxe does not find its own tables.
SAGE_PYTHON = $(CHECKOUT) MTXLIB=$$(echo $(SAGE_ENV)/lib/*/site-packages/sage_wheels/share/meataxe) \
	$(SAGE_ENV)/bin/python

$(PYTHON_OUT)/%-venv/installed: python/requirements-%.txt
	@python3 -c 'import ensurepip' 2>/dev/null || tools/scripts/install-packages.sh python3 python3-venv
	python3 -m venv $(@D)
	$(@D)/bin/python $(PIP_INSTALL) --requirement $<
	@touch $@

# The import comes first, since the tests are skipped where there is no Sage.
test-python-sage: all $(SAGE_ENV)/installed
	$(SAGE_PYTHON) -c 'import passagemath_modules, sage.matrix.matrix_gfpn_dense'
	$(SAGE_PYTHON) $(PYTEST) python/tests/test_sage.py $(ARGS)

OLDEST_PYTHON := $(PYTHON_OUT)/oldest-venv/bin/python
DEBIAN_PYTHON := python/in-debian.sh $(PYTHON_OUT)/debian-12 $(RELEASE)/libpge.so

# python-flint 0.7 is the last with FLINT's old layout. Unlike 0.5, it has `fmpz_mod_mat` and `charpoly`.
$(PYTHON_OUT)/flint-0.7: | $(PYTHON_OUT)/oldest-venv/installed
	$(OLDEST_PYTHON) $(PIP_INSTALL) --target $@ python-flint==0.7.1

# The oldest galois needs python3 to be Python 3.11.
test-python-oldest: all $(PYTHON_OUT)/oldest-venv/installed $(PYTHON_OUT)/flint-0.7
	$(CHECKOUT) $(OLDEST_PYTHON) $(PYTEST) $(patsubst %,python/tests/test_%.py,hosts flint peers) $(ARGS)
	$(CHECKOUT):$(PYTHON_OUT)/flint-0.7 $(OLDEST_PYTHON) $(PYTEST) $(patsubst %,python/tests/test_%.py,flint algebra) $(ARGS)
	$(DEBIAN_PYTHON) -c 'import sage.all'
	$(DEBIAN_PYTHON) $(PYTEST) python/tests/test_sage.py $(ARGS)

FREE_THREADED ?= python3.14t
FREE_PYTHON := $(PYTHON_OUT)/free-threaded/bin/python

test-python-free-threaded: all
	$(FREE_THREADED) -c 'import sys; assert not sys._is_gil_enabled()'
	$(FREE_THREADED) -m venv $(PYTHON_OUT)/free-threaded
	$(FREE_PYTHON) $(PIP_INSTALL) $$(grep -E '^(numpy|pytest|python-flint)=' python/requirements.txt)
	$(CHECKOUT) $(FREE_PYTHON) $(PYTEST) python/tests/test_flint.py $(ARGS)

bench-python: all $(SAGE_ENV)/installed
	$(SAGE_PYTHON) bench/hosts.py $(ARGS)

lint-python: $(PYTHON_ENV)/installed
	$(PYTHON_BIN)/ruff check --no-cache .
	$(PYTHON_BIN)/ruff format --no-cache --check --exclude '*.md' .
	$(PYTHON_BIN)/mypy --cache-dir $(PYTHON_OUT)/mypy-cache
	cd bench && MYPYPATH=../python $(PYTHON_BIN)/mypy --strict --cache-dir $(PYTHON_OUT)/mypy-bench-cache .
