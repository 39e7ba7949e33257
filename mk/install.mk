# Installing, and the release tarball. docs/install.md lists what goes where.

PREFIX ?= /usr/local
LDCONFIG ?= ldconfig
# Not every shell expands the ~ in PREFIX=~/.local, and pkg-config needs a path that holds from any folder.
ifneq ($(filter ~ ~/%,$(firstword $(PREFIX))),)
override PREFIX := $(subst ^~,$(HOME),^$(PREFIX))
else ifneq ($(filter-out /%,$(firstword $(PREFIX))),)
override PREFIX := $(CURDIR)/$(PREFIX)
endif
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

# A path may hold spaces, so it is only ever handed to the shell, and never split into make's words.
quoted = '$(subst ','\'',$1)'
staged = $(call quoted,$(DESTDIR)$1)
INSTALLED_COMMAND = $(call staged,$(BINDIR)/kinscan)
INSTALLED_HEADER = $(call staged,$(INCLUDEDIR)/kinscan.h)
INSTALLED_STATIC = $(call staged,$(LIBDIR)/libkinscan.a)
INSTALLED_SHARED = $(call staged,$(LIBDIR)/libkinscan.so.$(VERSION))
INSTALLED_SONAME = $(call staged,$(LIBDIR)/$(SONAME))
INSTALLED_LINK = $(call staged,$(LIBDIR)/libkinscan.so)
INSTALLED_PC = $(call staged,$(LIBDIR)/pkgconfig/kinscan.pc)
INSTALLED_MANUAL = $(call staged,$(DATADIR)/man/man1/kinscan.1)
INSTALLED_COMPLETION = $(call staged,$(DATADIR)/bash-completion/completions/kinscan)

FILL_IN = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@LIBS@|$(LIBRARY_LIBS)|'
# The loader finds a library in /usr/local/lib only through its cache.
REFRESH_LOADER = $(if $(DESTDIR),,@[ "$$(id -u)" != 0 ] || $(LDCONFIG) || true)

.PHONY: install uninstall dist test-install
install: all
	install -D -m 755 $(BUILD)/kinscan $(INSTALLED_COMMAND)
	install -D -m 644 src/kinscan.h $(INSTALLED_HEADER)
	install -D -m 644 $(BUILD)/libkinscan.a $(INSTALLED_STATIC)
	install -D -m 644 $(BUILD)/libkinscan.so $(INSTALLED_SHARED)
	ln -sf libkinscan.so.$(VERSION) $(INSTALLED_SONAME)
	ln -sf $(SONAME) $(INSTALLED_LINK)
	install -D -m 644 packaging/kinscan.bash $(INSTALLED_COMPLETION)
	install -D -m 644 packaging/kinscan.1.in $(INSTALLED_MANUAL)
	@$(FILL_IN) packaging/kinscan.1.in > $(INSTALLED_MANUAL)
	install -D -m 644 packaging/kinscan.pc.in $(INSTALLED_PC)
	@printf '%s=%s\n' prefix $(call quoted,$(PREFIX)) libdir $(call quoted,$(LIBDIR)) \
		includedir $(call quoted,$(INCLUDEDIR)) | sed "s/[ '\"#]/\\\\&/g" > $(INSTALLED_PC)
	@$(FILL_IN) packaging/kinscan.pc.in >> $(INSTALLED_PC)
	$(REFRESH_LOADER)

uninstall:
	rm -f $(foreach file,COMMAND HEADER STATIC SHARED SONAME LINK PC MANUAL COMPLETION,$(INSTALLED_$(file)))
	$(REFRESH_LOADER)

DIST ?= dist
# The last commit, data and results included, so that everything in the README works from the tarball.
dist:
	@mkdir -p $(call quoted,$(DIST))
	git archive --prefix=kinscan-$(VERSION)/ -o $(call quoted,$(DIST)/kinscan-$(VERSION).tar.gz) HEAD

# Not part of `make test`: pip fetches setuptools to build the package.
test-install: all
	BUILD=$(BUILD) $(TEST_PYTHON) -m pytest -q tests/install -m 'not wheel' $(PYTEST_FLAGS)
