# make gap        builds the GAP package and its manual, and makes LoadPackage("pge") work for this user
# make bench-gap  pge beside GAP's own functions (ARGS=help)
#
# They use the gap on the PATH, or with GAPROOT=DIR the one whose sysinfo.gap is in DIR.

GAP_DEBIAN := gap-core gap-dev gap-libs gap-autodoc gap-io
IN_GAP_PACKAGE = $(MAKE) -C gap-package CARGO='$(CARGO)'

.PHONY: gap configure-gap test-gap lint-gap bench-gap

# A GAP that the user built is left as it is.
configure-gap:
	@case "$(GAPROOT):$$(command -v gap)" in : | :/usr/bin/gap | :/bin/gap) \
		tools/scripts/install-packages.sh $(GAP_DEBIAN) ;; esac
	gap-package/configure $(if $(GAPROOT),--with-gaproot='$(abspath $(GAPROOT))')

gap: all configure-gap
	$(IN_GAP_PACKAGE) install

test: test-gap

test-gap: all configure-gap
	$(IN_GAP_PACKAGE) check

lint: lint-gap

lint-gap: configure-gap
	$(IN_GAP_PACKAGE) lint

bench-gap: all configure-gap
	@$(IN_GAP_PACKAGE) -s bench ARGS='$(ARGS)'
