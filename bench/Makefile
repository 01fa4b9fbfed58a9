# pge beside its peers. Everything built or measured goes under $(OUT).
#
#   make [ARGS='main --field 2']   install what is missing, build the workers, run (ARGS=--help)
#   make wide [ARGS=--help]        the same for fields of 2^64 elements and more
#   make workers                   only install and build
#   make chart                     draw $(RESULTS) as $(CHART)
#
# PGE_DIR holds libpge.so and the command pge. Meataxe64 takes part when MEATAXE64_BIN names
# a folder of its programs. MEATAXE64_AVX2_BIN names one that is held to AVX2.

ROOT := $(abspath ..)
OUT ?= $(ROOT)/target/bench
PGE_DIR ?= $(ROOT)/target/release
RESULTS ?= $(OUT)/results.json
CHART ?= $(OUT)/chart.svg

BIN := $(OUT)/bin
PYTHON := python3 -B
PACKAGES := g++ pkg-config libm4ri-dev libm4rie-dev fflas-ffpack libgivaro-dev libopenblas-dev

SHARED := $(wildcard workers/*.hpp)
MACHINE := $(shell uname -m)
NATIVE := $(if $(filter x86_64,$(MACHINE)),-march=native,-mcpu=native)
COMPILE = $(CXX) -std=c++17 -O3 -Wall -Wextra -Werror -o $@ $<
peer_flags = $$(pkg-config --cflags --libs $(1) | sed 's/\(^\| \)-I/ -isystem /g')

ELEMENTS := float double int64_t
FFLAS := $(ELEMENTS:%=fflas-native-%) $(if $(filter x86_64,$(MACHINE)),$(ELEMENTS:%=fflas-haswell-%))
WORKERS := $(addprefix $(BIN)/,$(FFLAS) m4ri m4rie flint digest pge charpoly-fflas charpoly-flint)

WIDE_WORKERS := $(addprefix $(BIN)/wide-,pge flint ntl fflas)

.PHONY: run wide workers binaries chart FORCE
.DELETE_ON_ERROR:

# With no suite named, all of them run.
SUITES := $(or $(filter main small avx2 charpoly memory disk cluster,$(ARGS)),cluster)

run: workers $(if $(filter cluster,$(SUITES)),$(OUT)/venv-cluster/installed)
	$(PYTHON) run.py --workers $(BIN) --pge $(PGE_DIR) --json $(RESULTS) \
		--disk $(OUT) --dask $(OUT)/venv-cluster/bin/python $(ARGS)

wide:
	@$(ROOT)/tools/scripts/install-packages.sh python3 libntl-dev $(PACKAGES)
	@$(MAKE) --no-print-directory -j$$(nproc) $(WIDE_WORKERS)
	$(PYTHON) wide.py --workers $(BIN) --pge $(PGE_DIR) $(ARGS)

workers:
	@$(ROOT)/tools/scripts/install-packages.sh python3 $(PACKAGES)
	@$(MAKE) --no-print-directory -j$$(nproc) binaries

binaries: $(WORKERS)
	@:

chart:
	$(PYTHON) chart.py $(RESULTS) $(CHART)

.PRECIOUS: $(OUT)/venv-%/installed
$(OUT)/venv-%/installed: requirements/%.txt
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || $(ROOT)/tools/scripts/install-packages.sh python3 python3-venv
	@echo "Installing into $(@D):" $$(cat $<)
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --requirement $<
	@touch $@

# Changes only with the processor, so that a build folder moved to another machine is rebuilt.
$(BIN)/processor: FORCE
	@mkdir -p $(BIN)
	@$(CXX) $(NATIVE) -dM -E -x c++ /dev/null | sort >$@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@

$(WORKERS) $(WIDE_WORKERS): $(SHARED) $(BIN)/processor

$(BIN)/digest: workers/digest.cpp
	$(COMPILE)

# No run path: the driver names the library's folder, so one worker serves any build of pge.
WITH_PGE = -I$(ROOT)/include -L$(PGE_DIR) -lpge

$(BIN)/pge: workers/pge.cpp $(ROOT)/include/pge.h
	$(COMPILE) $(WITH_PGE)

$(BIN)/m4ri $(BIN)/m4rie: $(BIN)/%: workers/%.cpp
	$(COMPILE) $(call peer_flags,$*)

COMPILE_WITH_FLINT = library=$$(echo $(OUT)/venv-flint/lib/python*/site-packages/python_flint.libs/libflint*) && \
	$(COMPILE) $$library -Wl,--disable-new-dtags,-rpath,$$(dirname $$library)

$(BIN)/flint: workers/flint.cpp $(OUT)/venv-flint/installed
	$(COMPILE_WITH_FLINT)

$(BIN)/charpoly-flint: workers/charpoly_flint.cpp $(OUT)/venv-flint/installed
	$(COMPILE_WITH_FLINT)

$(BIN)/charpoly-fflas: workers/charpoly_fflas.cpp
	$(COMPILE) $(NATIVE) -fopenmp -DNDEBUG $(call peer_flags,openblas givaro)

$(BIN)/wide-pge: workers/wide_pge.cpp
	$(COMPILE) $(WITH_PGE)

$(BIN)/wide-flint: workers/wide_flint.cpp $(OUT)/venv-flint/installed
	$(COMPILE_WITH_FLINT) $(WITH_PGE)

$(BIN)/wide-ntl: workers/wide_ntl.cpp
	$(COMPILE) $(NATIVE) -pthread -lntl -lgmp $(WITH_PGE)

$(BIN)/wide-fflas: workers/wide_fflas.cpp
	$(COMPILE) $(NATIVE) -Wno-maybe-uninitialized -DNDEBUG $(call peer_flags,openblas givaro) $(WITH_PGE)

$(BIN)/factor-ntl: workers/factor_ntl.cpp $(BIN)/processor
	$(COMPILE) $(NATIVE) -pthread -lntl -lgmp

FFLAS_FLAGS = -fopenmp -DNDEBUG -DBENCH_ELEMENT=$* $(call peer_flags,openblas givaro)

$(BIN)/fflas-native-%: workers/fflas.cpp
	$(COMPILE) $(NATIVE) $(FFLAS_FLAGS)

$(BIN)/fflas-haswell-%: workers/fflas.cpp
	$(COMPILE) -march=haswell $(FFLAS_FLAGS)
