# make               the libraries and the command, in target/release
# make demo          a C example: the 2-rank of a projective plane
# make test          all the tests; it installs what they lack, and says so first
# make lint          formatting and warnings
# make bench         pge beside its peers (ARGS=--help), and each kernel against its instruction limit
# make bench-wide    the same over fields of 2^64 elements and more (ARGS=--help)
# make bench-self    pge against itself (ARGS=--help)
# make bench-replay  every operation on many simulated workers (ARGS=--help)
# make bench-large   a run of minutes for each field of the paper (ARGS='2 3' for some)
# make header        include/pge.h, after a change in src/ffi
#
# The files in tools/make/ add further targets, and add to `test` and `lint`.

CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
RELEASE := $(TARGET)/release

# $(call link,SOURCE,NAME) builds a C program beside the release library.
link = $(CC) -std=c11 -O2 -Wall -Wextra -Werror -Iinclude $1 -o $(RELEASE)/$2 -L$(RELEASE) -Wl,-rpath,$(RELEASE) -lpge

.PHONY: all demo test test-rust lint lint-rust bench bench-wide bench-self bench-replay bench-large header

all:
	$(CARGO) build --release

demo: all
	$(call link,examples/plane.c,plane)
	$(RELEASE)/plane

test: test-rust

test-rust:
	@echo "cargo will fetch any crates that the tests lack."
	$(CARGO) test --no-fail-fast

lint: lint-rust

lint-rust:
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets --all-features -- -D warnings
	$(CARGO) clippy --no-default-features -- -D warnings

bench: all
	$(MAKE) -s -C bench OUT=$(TARGET)/bench PGE_DIR=$(RELEASE) ARGS='$(ARGS)'
	$(if $(ARGS),,$(MAKE) -s bench-self ARGS=kernels)

bench-wide: all
	$(MAKE) -s -C bench wide OUT=$(TARGET)/bench PGE_DIR=$(RELEASE) ARGS='$(ARGS)'

# A folder of its own, since the feature would change the library in target/release.
bench-self:
	$(CARGO) bench --target-dir $(TARGET)/tuning --features unstable-tuning --bench speed -- $(ARGS)

bench-replay:
	$(CARGO) bench --target-dir $(TARGET)/tuning --features unstable-tuning --bench replay -- $(ARGS)

bench-large: all
	tools/scripts/install-packages.sh time
	tools/scripts/large-runs.sh $(RELEASE)/pge $(TARGET) $(ARGS)

header:
	PGE_WRITE_HEADER=1 $(CARGO) test --test header

include $(wildcard tools/make/*.mk)
