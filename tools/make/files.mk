# make fuzz  fuzzes each reader (FUZZ_SECONDS=120 FUZZ_TARGETS='gap text'); it needs cargo-fuzz
#
# The tests compare pge with Debian's GAP and AtlasRep, or with the GAP that PGE_GAP names.
# With MEATAXE64_BIN set to the folder of Meataxe64's programs, they compare it with those too.

FUZZ_SECONDS ?= 120

.PHONY: fuzz install-atlasrep lint-fuzz test-files-gap test-files-meataxe64

ifeq ($(origin PGE_GAP),undefined)
ifeq ($(filter-out /usr/bin/gap /bin/gap,$(shell command -v gap)),)
ifneq ($(shell command -v apt-get),)
PGE_GAP := gap
test-files-gap: install-atlasrep
endif
endif
endif

test-rust: $(if $(PGE_GAP),test-files-gap) $(if $(MEATAXE64_BIN),test-files-meataxe64)

test-files-gap:
	PGE_GAP='$(PGE_GAP)' $(CARGO) test --test command -- --ignored peers::gap

test-files-meataxe64:
	$(CARGO) test --test command -- --ignored peers:: --skip peers::gap

install-atlasrep:
	tools/scripts/install-packages.sh gap-core gap-libs gap-atlasrep

lint: lint-fuzz

lint-fuzz:
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml

fuzz: all
	fuzz/run $(RELEASE)/pge $(FUZZ_SECONDS) $(FUZZ_TARGETS)
