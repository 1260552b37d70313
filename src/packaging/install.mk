# make install, make uninstall and make deb.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
SHARE = $(DESTDIR)$(PREFIX)/share
EXAMPLES := $(wildcard examples/*)
MANUAL := $(wildcard docs/*.md docs/*.svg)

.PHONY: install uninstall deb

# The loader finds a library outside its own folders only through a run path.
RUN_PATH = $(if $(filter /usr,$(PREFIX)),,-Wl$(comma)-rpath$(comma)$${libdir})
comma := ,

install: all
	install -D -m 755 $(BUILD)/matryoshka "$(DESTDIR)$(PREFIX)/bin/matryoshka"
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/include" include/matryoshka.h
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(BUILD)/libmatryoshka.a $(BUILD)/$(SHARED)
	ln -sf $(SHARED) "$(DESTDIR)$(LIBDIR)/libmatryoshka.so"
	install -d "$(DESTDIR)$(LIBDIR)/pkgconfig"
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' \
	  -e 's|@RUN_PATH@|$(RUN_PATH)|' src/packaging/matryoshka.pc.in > "$(DESTDIR)$(LIBDIR)/pkgconfig/matryoshka.pc"
	chmod 644 "$(DESTDIR)$(LIBDIR)/pkgconfig/matryoshka.pc"
	install -D -m 644 -t "$(SHARE)/man/man1" docs/matryoshka.1
	install -D -m 644 src/packaging/completion.bash "$(SHARE)/bash-completion/completions/matryoshka"
	install -D -m 644 -t "$(SHARE)/matryoshka/examples" $(EXAMPLES)
	install -D -m 644 -t "$(SHARE)/doc/matryoshka" README.md
	install -D -m 644 -t "$(SHARE)/doc/matryoshka/docs" $(MANUAL)

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/matryoshka" "$(DESTDIR)$(PREFIX)/include/matryoshka.h"
	rm -f $(foreach file,libmatryoshka.a libmatryoshka.so $(SHARED) pkgconfig/matryoshka.pc,"$(DESTDIR)$(LIBDIR)/$(file)")
	rm -f $(foreach file,man/man1/matryoshka.1 bash-completion/completions/matryoshka \
	  $(addprefix matryoshka/,$(EXAMPLES)) $(addprefix doc/matryoshka/,README.md $(MANUAL)),"$(SHARE)/$(file)")
	for folder in matryoshka/examples matryoshka doc/matryoshka/docs doc/matryoshka; do \
	  [ ! -d "$(SHARE)/$$folder" ] || rmdir --ignore-fail-on-non-empty "$(SHARE)/$$folder"; \
	done

deb: all
	rm -rf $(BUILD)/deb
	$(MAKE) install DESTDIR="$(abspath $(BUILD))/deb/debian/matryoshka" PREFIX=/usr \
	  LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	sh src/packaging/deb.sh $(BUILD)/deb $(VERSION)
