# After ./configure:
#
# make                the Rust library, the kernel extension, the manual and the tests of its examples
# make install        a link in the user's GAP folder, so that LoadPackage("pge") finds the package
# make check          the tests, in a home folder of their own
# make check-library  GAP's own tests, from GAP_TESTS=DIR or GAP's tst folder, without and with each acceleration
# make lint           the C sources, with warnings as errors
# make bench          the benchmarks (ARGS=help)
#
# With LIBPGE=FILE, they link that libpge.a and build no Rust.

include $(GAPROOT)/sysinfo.gap

# The values in sysinfo.gap keep their quotes.
unquote = $(subst ",,$(1))
RUN_GAP := $(call unquote,$(GAP)) -q -A --quitonbreak
EXTENSION := bin/$(call unquote,$(GAParch))/pge.so
# As system headers, GAP's own are spared our warnings.
GAP_HEADERS := $(patsubst -I%,-isystem %,$(call unquote,$(GAP_CPPFLAGS)))
# A GAP that was built elsewhere, as conda-forge's is, may name a compiler that is not here.
COMPILER := $(if $(shell command -v $(firstword $(call unquote,$(GAP_CC)))),$(call unquote,$(GAP_CC)),$(CC))
COMPILE := $(COMPILER) $(call unquote,$(GAP_CFLAGS) $(GAC_CFLAGS)) $(GAP_HEADERS)

# The archive has the library's source and crates within it, and its manual is ready.
CARGO ?= cargo
ifneq ($(wildcard library/Cargo.toml),)
PROJECT := library
BUILT_LIBRARY := library/target/release/libpge.a
CARGO_FLAGS := --offline --locked --target-dir target
MANUAL :=
else
PROJECT := ..
TARGET := $(or $(CARGO_TARGET_DIR),target)
BUILT_LIBRARY := $(if $(filter /%,$(TARGET)),,../)$(TARGET)/release/libpge.a
CARGO_FLAGS :=
MANUAL := doc/manual.six
endif
LIBRARY := $(or $(LIBPGE),$(BUILT_LIBRARY))

SOURCES := $(wildcard src/*.c)
INCLUDES := -I$(PROJECT)/include
LIBS := -lpthread -lm
ifeq ($(shell uname),Linux)
# Keep the library's symbols out of GAP's namespace, and its code in place while threads may end.
LIBS += -ldl -Wl,--exclude-libs,ALL -Wl,--gc-sections -Wl,-z,nodelete
else ifeq ($(shell uname),Darwin)
# GAC_LDFLAGS makes a bundle, whose references to GAP are resolved when it is loaded.
LIBS += -liconv -Wl,-exported_symbol,_Init__Dynamic -Wl,-dead_strip
endif

# A program with GAP embedded in it, for the tests. HPC-GAP cannot be embedded. An installed GAP has its
# library one folder above its root.
HOST := $(dir $(EXTENSION))host
HOST_LIBS := $(foreach folder,$(GAPROOT) $(GAPROOT)/..,-L$(folder) -Wl,-rpath,$(folder)) -lgap -lpthread

# Runs a command in an empty home folder, where only this package is installed.
in_scratch_home = home=$$(mktemp -d) && trap 'rm -rf "$$home"' EXIT && export HOME="$$home" && \
	$(RUN_GAP) install.g </dev/null >/dev/null && $(1) </dev/null

.PHONY: all doc install check check-library lint bench clean distclean always

all: $(EXTENSION) doc

$(BUILT_LIBRARY): always
	cd $(PROJECT) && $(CARGO) build --release $(CARGO_FLAGS)

# A running GAP may have the old file mapped, so the new one takes its place by name. The Makefile tells which
# GAP this is for, since two versions may share one GAParch.
$(EXTENSION): $(SOURCES) $(wildcard src/*.h) $(PROJECT)/include/pge.h $(LIBRARY) package.mk Makefile \
		$(GAPROOT)/sysinfo.gap
	mkdir -p $(@D)
	$(COMPILE) $(INCLUDES) $(CFLAGS) $(SOURCES) $(LIBRARY) $(call unquote,$(GAC_LDFLAGS)) $(LIBS) $(LDFLAGS) -o $@.new
	mv $@.new $@

$(HOST): tst/host.c $(EXTENSION)
	$(COMPILE) $< $(HOST_LIBS) -o $@ || echo "There is no libgap, so the tests leave out an embedded GAP."

doc: $(MANUAL)

doc/manual.six: makedoc.g PackageInfo.g $(wildcard gap/*.gd)
	rm -rf doc
	$(RUN_GAP) -r makedoc.g </dev/null

install: all
	@$(RUN_GAP) install.g </dev/null

check: all $(if $(filter yes,$(GAP_HPCGAP)),,$(HOST))
	$(call in_scratch_home,$(RUN_GAP) tst/testall.g)

GAP_TESTS ?= $(GAPROOT)/tst
library_tests = PGE_GAP_TESTS='$(GAP_TESTS)' $(RUN_GAP) tst/library.g </dev/null >"$$HOME/$(1)"

check-library: all
	$(call in_scratch_home,$(call library_tests,off) && for setting in 1 meataxe; do \
		PGE_ACCELERATE=$$setting $(call library_tests,on) && \
		diff -I '^msecs' -I 'GAP4stones' "$$HOME/off" "$$HOME/on" || exit; done)

lint:
	for source in $(SOURCES) tst/host.c; do \
		$(COMPILE) $(INCLUDES) -Wall -Wextra -Werror -c $$source -o /dev/null || exit; \
	done

bench: all
	@$(call in_scratch_home,PGE_BENCH='$(ARGS)' $(RUN_GAP) -m 1g -o 8g bench/run.g)

clean:
	rm -rf bin library/target $(if $(MANUAL),doc tst/pge[0-9]*.tst)

distclean: clean
	rm -f Makefile
