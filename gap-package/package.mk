# After ./configure:
#
# make          the Rust library, the kernel extension, the manual and the tests of its examples
# make install  a link in the user's GAP folder, so that LoadPackage("pge") finds the package
# make check    the tests, in a home folder of their own
# make lint     the C sources, with warnings as errors
# make bench    the figures in docs/gap.md (ARGS=help)

include $(GAPROOT)/sysinfo.gap

# The values in sysinfo.gap keep their quotes.
unquote = $(subst ",,$(1))
RUN_GAP := $(call unquote,$(GAP)) -q -A --quitonbreak
EXTENSION := bin/$(call unquote,$(GAParch))/pge.so
# As system headers, GAP's own are spared our warnings.
GAP_HEADERS := $(patsubst -I%,-isystem %,$(call unquote,$(GAP_CPPFLAGS)))
COMPILE := $(call unquote,$(GAP_CC) $(GAP_CFLAGS) $(GAC_CFLAGS)) $(GAP_HEADERS)

CARGO ?= cargo
PROJECT := $(abspath ..)
TARGET := $(or $(CARGO_TARGET_DIR),target)
LIBRARY := $(if $(filter /%,$(TARGET)),,$(PROJECT)/)$(TARGET)/release/libpge.a
SOURCES := $(wildcard src/*.c)
INCLUDES := -I$(PROJECT)/include
LIBS := -lpthread -ldl -lm
ifeq ($(shell uname),Linux)
# Keep the library's symbols out of GAP's namespace, and its code in place while threads may end.
LIBS += -Wl,--exclude-libs,ALL -Wl,--gc-sections -Wl,-z,nodelete
endif

# Runs a command in an empty home folder, where only this package is installed.
in_scratch_home = home=$$(mktemp -d) && trap 'rm -rf "$$home"' EXIT && export HOME="$$home" && \
	$(RUN_GAP) install.g </dev/null >/dev/null && $(1) </dev/null

.PHONY: all doc install check lint bench clean distclean always

all: $(EXTENSION) doc

$(LIBRARY): always
	cd .. && $(CARGO) build --release

# A running GAP may have the old file mapped, so the new one takes its place by name.
$(EXTENSION): $(SOURCES) $(wildcard src/*.h) $(PROJECT)/include/pge.h $(LIBRARY) package.mk $(GAPROOT)/sysinfo.gap
	mkdir -p $(@D)
	$(COMPILE) $(INCLUDES) $(CFLAGS) $(SOURCES) $(LIBRARY) $(call unquote,$(GAC_LDFLAGS)) $(LIBS) $(LDFLAGS) -o $@.new
	mv $@.new $@

doc: doc/manual.pdf

doc/manual.pdf: makedoc.g textpdf.g PackageInfo.g $(wildcard gap/*.gd)
	rm -rf doc
	$(RUN_GAP) -r makedoc.g </dev/null

install: all
	@$(RUN_GAP) install.g </dev/null

check: all
	$(call in_scratch_home,$(RUN_GAP) tst/testall.g)

lint:
	for source in $(SOURCES); do \
		$(COMPILE) $(INCLUDES) -Wall -Wextra -Werror -c $$source -o /dev/null || exit; \
	done

bench: all
	@$(call in_scratch_home,PGE_BENCH='$(ARGS)' $(RUN_GAP) -m 1g -o 8g bench/run.g)

clean:
	rm -rf bin doc tst/pge[0-9]*.tst

distclean: clean
	rm -f Makefile
