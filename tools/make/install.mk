# make install    the libraries, the headers, pge.pc, a CMake package and the command (PREFIX, DESTDIR)
# make uninstall  removes them again
#
# On macOS this needs only Apple's command line tools, whose make is GNU make 3.81.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

PGE_VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
SYSTEM := $(shell uname -s)
SYSTEM_LIBS := -lpthread -ldl -lm
ADAPTER_HEADERS := $(wildcard include/pge/*.h include/pge/*.hpp)

# The 0 of the soname would rise only if a program built with an earlier version stopped working.
# LOADED_NAME is what a program records, and $(link_libraries) puts both libraries in the folder $$linked.
ifeq ($(SYSTEM),Darwin)
SHARED := libpge.dylib
SONAME := libpge.0.dylib
SHARED_FILE := libpge.$(PGE_VERSION).dylib
LOADED_NAME = $(LIBDIR)/$(SONAME)
INSTALL_NAME_TOOL ?= install_name_tool
link_libraries = cp $(RELEASE)/libpge.a $(RELEASE)/$(SHARED) "$$linked" && \
	$(INSTALL_NAME_TOOL) -id "$(LOADED_NAME)" "$$linked/$(SHARED)"
ADVICE = If pkg-config does not look in $(LIBDIR):
ADVISED = PKG_CONFIG_PATH=$(LIBDIR)/pkgconfig
else
SHARED := libpge.so
SONAME := libpge.so.0
SHARED_FILE := libpge.so.$(PGE_VERSION)
LOADED_NAME = $(SONAME)
link_libraries = tools/scripts/link-libraries.sh $(RELEASE)/libpge.a "$$linked" $(SONAME) $(SYSTEM_LIBS)
ADVICE = If $(LIBDIR) is a system folder, run ldconfig now. Otherwise:
ADVISED = PKG_CONFIG_PATH=$(LIBDIR)/pkgconfig LD_LIBRARY_PATH=$(LIBDIR)
endif

.PHONY: install uninstall

# $(call fill,NAME,FOLDER) installs tools/packaging/NAME.in with its blanks filled.
fill = sed -e 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(PGE_VERSION)|; s|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|' \
	-e 's|@SHARED_FILE@|$(SHARED_FILE)|; s|@LOADED_NAME@|$(LOADED_NAME)|' \
	-e 's|@LIBDIR@|$(patsubst $(PREFIX)/%,$${prefix}/%,$(LIBDIR))|; s|@FULL_LIBDIR@|$(LIBDIR)|' \
	-e 's|@INCLUDEDIR@|$(patsubst $(PREFIX)/%,$${prefix}/%,$(INCLUDEDIR))|; s|@FULL_INCLUDEDIR@|$(INCLUDEDIR)|' \
	tools/packaging/$1.in >"$(DESTDIR)$2/$1" && chmod 644 "$(DESTDIR)$2/$1"

# $(call absolute,VARIABLE) fails unless that is an absolute path, or empty.
absolute = case "$($1)" in /* | "") ;; *) echo "$1 must be an absolute path, not $($1)" >&2; exit 1 ;; esac

# Under sudo there is often no cargo, and then this installs what `make` has built.
install: $(if $(shell command -v $(firstword $(CARGO))),all)
	@$(call absolute,PREFIX); $(call absolute,LIBDIR); $(call absolute,INCLUDEDIR)
	@test -f $(RELEASE)/libpge.a || { echo "$(RELEASE)/libpge.a is missing: run make first" >&2; exit 1; }
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)/pge" \
		"$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(LIBDIR)/cmake/pge"
	linked=$$(mktemp -d) && trap 'rm -r "$$linked"' EXIT && \
		$(link_libraries) && \
		install -m 644 "$$linked/libpge.a" "$(DESTDIR)$(LIBDIR)" && \
		install -m 755 "$$linked/$(SHARED)" "$(DESTDIR)$(LIBDIR)/$(SHARED_FILE)"
	ln -sf $(SHARED_FILE) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/$(SHARED)"
	install -m 755 $(RELEASE)/pge "$(DESTDIR)$(BINDIR)"
	install -m 644 include/pge.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(ADAPTER_HEADERS) "$(DESTDIR)$(INCLUDEDIR)/pge"
	@$(call fill,pge.pc,$(LIBDIR)/pkgconfig)
	@$(call fill,pge-config.cmake,$(LIBDIR)/cmake/pge)
	@$(call fill,pge-config-version.cmake,$(LIBDIR)/cmake/pge)
	@echo "Installed. $(ADVICE)"
	@echo "  export $(ADVISED)"

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/pge" \
		$(foreach file,pge.h $(ADAPTER_HEADERS:include/%=%),"$(DESTDIR)$(INCLUDEDIR)/$(file)") \
		$(foreach file,libpge.a $(SHARED) $(SONAME) $(SHARED_FILE) pkgconfig/pge.pc \
		cmake/pge/pge-config.cmake cmake/pge/pge-config-version.cmake,"$(DESTDIR)$(LIBDIR)/$(file)")
	for folder in "$(DESTDIR)$(LIBDIR)/cmake/pge" "$(DESTDIR)$(INCLUDEDIR)/pge"; do \
		[ ! -d "$$folder" ] || rmdir "$$folder" || exit; \
	done
