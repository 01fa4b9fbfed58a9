# What a release consists of. It all goes to target/dist, and nothing is published. None of this is in `test`.
#
# make dist          all of the following, and the GAP package's archive, which has the sdist's name and so a folder
# make manylinux     wheels for Linux on x86-64 and aarch64, checked by auditwheel (LINUX_ARCHS=x86_64 for one)
# make macos         the libraries, the command and a wheel for macOS, built on Linux (MACOS_ARCHS=aarch64 for one)
# make sdist         the Python package's source
# make crate         the crate, which `cargo package` builds once to check it
# make test-dist     installs the wheels and the sdist outside the checkout, and runs them
# make test-minimum  the Python tests with the oldest versions that pyproject.toml allows (ARGS go to pytest)

DIST := $(TARGET)/dist
CROSS := $(TARGET)/cross
DIST_BIN := $(CROSS)/venv/bin

LINUX_ARCHS ?= x86_64 aarch64
MACOS_ARCHS ?= aarch64 x86_64
# The oldest that Rust supports.
GLIBC := 2.17
MANYLINUX := manylinux_$(subst .,_,$(GLIBC))

MANYLINUX_TARGETS := $(LINUX_ARCHS:%=manylinux-%)
MACOS_TARGETS := $(MACOS_ARCHS:%=macos-%)
SDIST = $(DIST)/pge-$(PGE_VERSION).tar.gz

# $(call cross_build,TARGET) and $(call linux_wheel,ARCH)
cross_build = PATH="$(DIST_BIN):$$PATH" CARGO='$(CARGO)' tools/scripts/cross-build.sh $1 $(CROSS) $(TARGET)/aarch64/toolchain
linux_wheel = $(DIST)/pge-$(PGE_VERSION)-py3-none-$(MANYLINUX)_$1.whl
HATCHLING := $(DIST_BIN)/hatchling build --directory $(DIST) --target

.PHONY: dist manylinux $(MANYLINUX_TARGETS) macos $(MACOS_TARGETS) sdist crate test-dist test-minimum

dist: manylinux macos sdist crate gap-dist
	rm -rf $(DIST)/gap && mkdir $(DIST)/gap
	cp $(TARGET)/gap-dist/pge-*.tar.gz $(DIST)/gap
	$(DIST_BIN)/twine check --strict $(DIST)/pge-$(PGE_VERSION)-*.whl $(SDIST)
	@find $(DIST) -type f

$(DIST_BIN)/installed: tools/packaging/requirements.txt
	@python3 -c 'import ensurepip' 2>/dev/null || tools/scripts/install-packages.sh python3 python3-venv
	@echo "Installing into $(CROSS)/venv:" $$(grep -v '^#' $<)
	python3 -m venv $(CROSS)/venv
	$(DIST_BIN)/pip install --quiet --disable-pip-version-check --no-compile --requirement $<
	@touch $@

manylinux: $(MANYLINUX_TARGETS)

$(MANYLINUX_TARGETS): manylinux-%: $(DIST_BIN)/installed
	$(call cross_build,$*-unknown-linux-gnu.$(GLIBC))
	PGE_WHEEL_BINARIES=$(CROSS)/$*-unknown-linux-gnu/release PGE_WHEEL_PLATFORM=$(MANYLINUX)_$* $(HATCHLING) wheel
	$(DIST_BIN)/auditwheel show $(call linux_wheel,$*) | tee $(CROSS)/audit-$*.txt
	tr '\n' ' ' <$(CROSS)/audit-$*.txt | grep -q 'consistent with the following platform tag: "$(MANYLINUX)_$*"'

macos: $(MACOS_TARGETS)

# The check installs with the rules for macOS, into target/cross/TARGET/stage.
$(MACOS_TARGETS): macos-%: $(DIST_BIN)/installed
	tools/scripts/install-packages.sh llvm-19
	rm -f $(DIST)/pge-$(PGE_VERSION)-*-macosx_*_$(subst aarch64,arm64,$*).whl
	$(call cross_build,$*-apple-darwin)
	PGE_WHEEL_BINARIES=$(CROSS)/$*-apple-darwin/release $(HATCHLING) wheel
	PATH="$(DIST_BIN):$$PATH:/usr/lib/llvm-19/bin" tools/scripts/check-macos.sh $* $(CROSS)/$*-apple-darwin

sdist: $(DIST_BIN)/installed
	$(HATCHLING) sdist

# Unoptimised, since what is in question is whether all the files are there.
crate:
	CARGO_PROFILE_DEV_OPT_LEVEL=0 $(CARGO) package --locked --allow-dirty --target-dir $(TARGET)/packaged
	mkdir -p $(DIST)
	cp $(TARGET)/packaged/package/pge-$(PGE_VERSION).crate $(DIST)

test-dist: all manylinux sdist
	python/check-install.sh $(RELEASE)/pge "$(call linux_wheel,$(shell uname -m))[cluster]"
	python/check-install.sh $(RELEASE)/pge "$(SDIST)[cluster]"
	$(foreach arch,$(filter-out $(shell uname -m),$(LINUX_ARCHS)), \
		tools/scripts/check-foreign-wheel.sh $(arch) $(call linux_wheel,$(arch)) $(RELEASE)/pge &&) true

# pyproject.toml's lower bounds become exact versions. The tests' own packages take whichever versions suit those.
MINIMUM := $(TARGET)/python/minimum
test-minimum: all
	python3 -m venv $(MINIMUM)
	$(MINIMUM)/bin/pip install --quiet --disable-pip-version-check --no-compile \
		$$(grep -Eo '"[a-z]+>=[0-9.]*"' pyproject.toml | tr -d '"' | sed 's/>=/==/') \
		$$(sed -n '/^mypy\|^ruff/d; s/^\([^#]*\)==.*/\1/p' python/requirements.txt)
	CARGO='$(CARGO)' $(MINIMUM)/bin/pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation .
	env -u PGE_LIBRARY -u PYTHONPATH -u PYTHONDONTWRITEBYTECODE PGE_COMMAND=$(RELEASE)/pge \
		$(MINIMUM)/bin/pytest -q -p no:cacheprovider $(ARGS)
