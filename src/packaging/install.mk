# make install, make uninstall and make deb. They use no option that only GNU's tools have.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
ROOT = $(DESTDIR)$(PREFIX)
LIBRARIES = $(DESTDIR)$(LIBDIR)
DOC = $(ROOT)/share/doc/matryoshka
EXAMPLES = $(shell find examples -type f)
MANUAL = $(shell sh src/packaging/manual-files.sh)
# Debian keeps the licence with its documents, and CodeMirror's own archive beside the code.
CODEMIRROR_LICENCE = $(firstword $(foreach folder,$(call found,codemirror),\
                       $(wildcard $(folder)/LICENSE $(folder)/../../doc/libjs-codemirror/copyright)))

.PHONY: install uninstall deb

# The loader finds a library outside its own folders only through a run path.
RUN_PATH = $(if $(filter /usr,$(PREFIX)),,-Wl$(comma)-rpath$(comma)$${libdir})
comma := ,

# $(call put,MODE,FILE,DESTINATION)
put = (umask 022 && mkdir -p "$$(dirname "$(3)")") && install -m $(1) $(2) "$(3)"

install: all
	$(call step,copy,"$(ROOT)") $(call put,755,$(BUILD)/matryoshka,$(ROOT)/bin/matryoshka)
	$(QUIET)$(call put,644,include/matryoshka.h,$(ROOT)/include/matryoshka.h)
	$(QUIET)$(call put,644,$(BUILD)/libmatryoshka.a,$(LIBRARIES)/libmatryoshka.a)
	$(QUIET)$(call put,644,$(BUILD)/$(SHARED),$(LIBRARIES)/$(SHARED))
	$(QUIET)$(NAME_INSTALLED)
	$(QUIET)ln -sf $(SHARED) "$(LIBRARIES)/$(SHARED_LINK)"
	$(QUIET)$(call put,644,src/packaging/matryoshka.pc.in,$(LIBRARIES)/pkgconfig/matryoshka.pc)
	$(QUIET)sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' \
	  -e 's|@RUN_PATH@|$(RUN_PATH)|; s|@LIBS@|$(strip $(LIBS))|' src/packaging/matryoshka.pc.in \
	  > "$(LIBRARIES)/pkgconfig/matryoshka.pc"
	$(QUIET)$(call put,644,docs/matryoshka.1,$(ROOT)/share/man/man1/matryoshka.1)
	$(QUIET)$(call put,644,src/packaging/completion.bash,$(ROOT)/share/bash-completion/completions/matryoshka)
	$(QUIET)for file in $(EXAMPLES); do $(call put,644,$$file,$(ROOT)/share/matryoshka/$$file) || exit; done
	$(QUIET)for file in $(MANUAL); do $(call put,644,$$file,$(DOC)/$$file) || exit; done
	$(QUIET)for file in $(CODEMIRROR_LICENCE); do $(call put,644,$$file,$(DOC)/copyright.codemirror) || exit; done
	$(QUIET)rm -f "$(DOC)/examples" && ln -s ../../matryoshka/examples "$(DOC)/examples"

uninstall:
	$(call step,remove,"$(ROOT)") rm -f "$(ROOT)/bin/matryoshka" "$(ROOT)/include/matryoshka.h"
	$(QUIET)rm -f $(foreach file,libmatryoshka.a $(SHARED_LINK) $(SHARED) pkgconfig/matryoshka.pc,"$(LIBRARIES)/$(file)")
	$(QUIET)rm -f $(foreach file,man/man1/matryoshka.1 bash-completion/completions/matryoshka \
	  $(addprefix matryoshka/,$(EXAMPLES)) $(addprefix doc/matryoshka/,examples copyright.codemirror $(MANUAL)),"$(ROOT)/share/$(file)")
	$(QUIET)find "$(ROOT)/share/matryoshka" "$(DOC)" -depth -type d -exec rmdir {} \; 2> /dev/null || true

deb: all
	$(QUIET)rm -rf $(BUILD)/deb
	$(QUIET)$(MAKE) --no-print-directory install DESTDIR="$(abspath $(BUILD))/deb/debian/matryoshka" PREFIX=/usr \
	  LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	$(call step,pack,$(BUILD)/deb) sh src/packaging/deb.sh $(BUILD)/deb $(VERSION)
