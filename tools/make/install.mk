# make install    the libraries, pge.h, pge.pc, a CMake package and the command (PREFIX, DESTDIR)
# make uninstall  removes them again

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

PGE_VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
# The number would rise only if a program built with an earlier version stopped working.
SONAME := libpge.so.0
SYSTEM_LIBS := -lpthread -ldl -lm

.PHONY: install uninstall

# $(call fill,NAME,FOLDER) installs tools/packaging/NAME.in with its blanks filled.
fill = sed -e 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(PGE_VERSION)|; s|@SONAME@|$(SONAME)|' \
	-e 's|@LIBDIR@|$(patsubst $(PREFIX)/%,$${prefix}/%,$(LIBDIR))|; s|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|' \
	-e 's|@INCLUDEDIR@|$(patsubst $(PREFIX)/%,$${prefix}/%,$(INCLUDEDIR))|' \
	-e "s|@LIB_TO_INCLUDE@|$$(realpath -ms --relative-to='$(LIBDIR)' '$(INCLUDEDIR)')|" \
	tools/packaging/$1.in >"$(DESTDIR)$2/$1" && chmod 644 "$(DESTDIR)$2/$1"

# Under sudo there is often no cargo, and then this installs what `make` has built.
install: $(if $(shell command -v $(firstword $(CARGO))),all)
	@case "$(PREFIX)" in /* | "") ;; *) echo "PREFIX must be an absolute path, not $(PREFIX)" >&2; exit 1 ;; esac
	@test -f $(RELEASE)/libpge.a || { echo "$(RELEASE)/libpge.a is missing: run make first" >&2; exit 1; }
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)" \
		"$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(LIBDIR)/cmake/pge"
	linked=$$(mktemp -d) && trap 'rm -r "$$linked"' EXIT && \
		tools/scripts/link-libraries.sh $(RELEASE)/libpge.a "$$linked" $(SONAME) $(SYSTEM_LIBS) && \
		install -m 644 "$$linked/libpge.a" "$(DESTDIR)$(LIBDIR)" && \
		install -m 755 "$$linked/libpge.so" "$(DESTDIR)$(LIBDIR)/libpge.so.$(PGE_VERSION)"
	ln -sf libpge.so.$(PGE_VERSION) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libpge.so"
	install -m 755 $(RELEASE)/pge "$(DESTDIR)$(BINDIR)"
	install -m 644 include/pge.h "$(DESTDIR)$(INCLUDEDIR)"
	@$(call fill,pge.pc,$(LIBDIR)/pkgconfig)
	@$(call fill,pge-config.cmake,$(LIBDIR)/cmake/pge)
	@$(call fill,pge-config-version.cmake,$(LIBDIR)/cmake/pge)
	@echo "Installed. If $(LIBDIR) is a system folder, run ldconfig now. Otherwise:"
	@echo "  export PKG_CONFIG_PATH=$(LIBDIR)/pkgconfig LD_LIBRARY_PATH=$(LIBDIR)"

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/pge" "$(DESTDIR)$(INCLUDEDIR)/pge.h" $(foreach file, \
		libpge.a libpge.so $(SONAME) libpge.so.$(PGE_VERSION) pkgconfig/pge.pc \
		cmake/pge/pge-config.cmake cmake/pge/pge-config-version.cmake,"$(DESTDIR)$(LIBDIR)/$(file)")
	[ ! -d "$(DESTDIR)$(LIBDIR)/cmake/pge" ] || rmdir "$(DESTDIR)$(LIBDIR)/cmake/pge"
