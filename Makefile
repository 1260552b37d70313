# make              build/matryoshka and the libraries       make install     PREFIX, DESTDIR
# make setup        install the packages that are missing    make uninstall
# make demo         the Matryoshka tables of factorial       make deb
# make serve        the workbench, on the files of DIR       make clean
# make test         see also tests/tests.mk
#
# V=1 shows each command in full. PORTABLE=1 uses POSIX alone, even on Linux.
# assert() is on unless CPPFLAGS has -DNDEBUG.

BUILD ?= build
CFLAGS ?= -O2 -g
BISON ?= bison
FLEX ?= flex
VERSION := $(shell sed -n 's/.*MQ_VERSION "\(.*\)"/\1/p' include/matryoshka.h)

# Use every core, unless -j says otherwise or a goal must not run beside another.
ifeq ($(MAKELEVEL)$(filter -j%,$(MAKEFLAGS))$(filter clean uninstall format bench,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell nproc 2> /dev/null || getconf _NPROCESSORS_ONLN 2> /dev/null || echo 1)
endif

# $(call step,VERB,FILE) opens a recipe line, and prints those two words in place of the command.
SILENT := $(findstring s,$(firstword -$(MAKEFLAGS)))
QUIET := $(if $(filter 1,$(V)),,@)
step = $(if $(QUIET),@$(if $(SILENT),,printf '  %-6s %s\n' $(1) $(2);))

ifeq ($(shell uname -s),Darwin)
SHARED := libmatryoshka.0.dylib
SHARED_LINK := libmatryoshka.dylib
SHARED_FLAGS = -dynamiclib -install_name @rpath/$(SHARED) -headerpad_max_install_names
# A library names its own place, which is known only at `make install`.
NAME_INSTALLED = install_name_tool -id "$(LIBDIR)/$(SHARED)" "$(LIBRARIES)/$(SHARED)"
else
SHARED := libmatryoshka.so.0
SHARED_LINK := libmatryoshka.so
SHARED_FLAGS = -shared -Wl,-soname,$(SHARED)
endif

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
FEATURES := $(if $(filter 1,$(PORTABLE)),-D_XOPEN_SOURCE=700 -DPORTABLE,-D_GNU_SOURCE)
# What `dependencies` found. These flags are expanded only in recipes, once that target has run.
found = $(shell cat $(BUILD)/found/$(1))
COMPILE = -std=c11 $(FEATURES) -pthread -fPIC -fvisibility=hidden -Iinclude -Isrc -Iencodings \
          -I$(BUILD)/generated $(call found,cflags)
LIBS = $(call found,libs) -lm -pthread
SERVER_LIBS = $(call found,server-libs)

CLI_SOURCES := $(wildcard src/cli/*.c)
SERVE_SOURCES := $(wildcard src/serve/*.c)
LIB_SOURCES := $(filter-out $(CLI_SOURCES) $(SERVE_SOURCES),$(wildcard src/*/*.c encodings/*.c encodings/*/*.c encodings/*/*/*.c))
EMBEDDED := $(wildcard src/load/*.mq src/report/*.tex) $(addprefix $(BUILD)/generated/,page.html library.v)
COQ_PARTS := $(patsubst %,src/coq/library/%.v,semantics queries order tables runs soundness completeness \
                                       trees formulas search consistency tactics)
GENERATED := $(addprefix $(BUILD)/generated/,parser.o lexer.o embedded.o)
LIB_OBJECTS := $(LIB_SOURCES:%.c=$(BUILD)/%.o) $(GENERATED)
CLI_OBJECTS := $(CLI_SOURCES:%.c=$(BUILD)/%.o)
SERVE_OBJECTS := $(filter-out %/absent.o,$(SERVE_SOURCES:%.c=$(BUILD)/%.o)) $(BUILD)/generated/assets.o
ASSETS := $(wildcard src/serve/web/* src/report/answers.* examples/*.mq) docs/learn/tutorial.md \
          $(BUILD)/generated/codemirror.js $(BUILD)/generated/codemirror.css

.PHONY: all setup dependencies demo serve clean
.DELETE_ON_ERROR:
.SUFFIXES:

all: $(BUILD)/matryoshka $(BUILD)/libmatryoshka.a $(BUILD)/$(SHARED)

# Installs what the command line's other goals need. Every file waits for `setup`, even under -j.
setup:
	@sh src/packaging/setup.sh $(filter-out setup,$(MAKECMDGOALS))

dependencies: $(filter setup,$(MAKECMDGOALS))
	@CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' BISON='$(BISON)' FLEX='$(FLEX)' \
	  sh src/packaging/find-libraries.sh $(BUILD)/found

demo: $(BUILD)/matryoshka
	$(BUILD)/matryoshka --tables examples/demo.mq

serve: $(BUILD)/matryoshka
	$(QUIET)exec $(BUILD)/matryoshka serve $(DIR)

# These files change only when a library comes or goes.
$(addprefix $(BUILD)/found/,server-libs codemirror): dependencies ;

$(BUILD)/matryoshka: $(CLI_OBJECTS) $(LIB_OBJECTS) $(SERVE_OBJECTS) $(BUILD)/src/serve/absent.o
	$(call step,link,$@) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(CLI_OBJECTS) $(LIB_OBJECTS) \
	  $(if $(SERVER_LIBS),$(SERVE_OBJECTS),$(lastword $^)) $(LIBS) $(call found,editor-libs) $(SERVER_LIBS)

$(BUILD)/libmatryoshka.a: $(LIB_OBJECTS)
	$(call step,ar,$@) CC='$(CC)' AR='$(AR)' FLAGS='$(COMPILE) $(CPPFLAGS) $(CFLAGS)' \
	  SOURCES='$(LIB_SOURCES) $(GENERATED:.o=.c)' sh src/packaging/archive.sh $@ $^

$(BUILD)/$(SHARED): $(LIB_OBJECTS)
	$(call step,link,$@) $(CC) $(CFLAGS) $(LDFLAGS) $(SHARED_FLAGS) -o $@ $^ $(LIBS)

compile = $(call step,cc,$<) $(CC) $(COMPILE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<
$(BUILD)/%.o: %.c | dependencies $(BUILD)/generated/parser.h
	@mkdir -p $(@D)
	$(compile)

# Without libmicrohttpd the server's objects are empty files, and absent.o is linked in their place.
$(BUILD)/src/serve/absent.o: $(BUILD)/found/server-libs
compile_server = $(if $(SERVER_LIBS),$(compile),@: > $@)
$(filter-out %/assets.o,$(SERVE_OBJECTS)): $(BUILD)/%.o: %.c $(BUILD)/found/server-libs
	@mkdir -p $(@D)
	$(compile_server)

$(BUILD)/generated/assets.o: $(BUILD)/generated/assets.c $(BUILD)/found/server-libs
	$(compile_server)

$(GENERATED): %.o: %.c $(BUILD)/generated/parser.h | dependencies
	$(call step,cc,$<) $(CC) $(COMPILE) $(CPPFLAGS) $(CFLAGS) -w -MMD -MP -c -o $@ $<

$(BUILD)/generated/parser.h: $(BUILD)/generated/parser.c ;
$(BUILD)/generated/parser.c: src/syntax/parser.y | dependencies
	@mkdir -p $(@D)
	$(call step,bison,$<) $(BISON) --defines=$(@D)/parser.h -o $@ $<

$(BUILD)/generated/lexer.c: src/syntax/lexer.l | dependencies
	@mkdir -p $(@D)
	$(call step,flex,$<) $(FLEX) -o $@ $<

# The Coq library is its parts, one after another.
$(BUILD)/generated/library.v: $(COQ_PARTS)
	@mkdir -p $(@D)
	$(call step,join,$@) cat $^ > $@

# A page must stand alone, so it takes in the style and script that it shares with the workbench.
$(BUILD)/generated/page.html: $(addprefix src/report/,page.html answers.css answers.js)
	@mkdir -p $(@D)
	$(call step,join,$@) awk '$$1 != "@include" { print; next } \
	  { while ((getline line < ("$(<D)/" $$2)) > 0) print line }' $< > $@

# A file a-b.mq becomes the string embedded_a_b_mq; see src/base/embedded.h.
$(BUILD)/generated/embedded.c: $(EMBEDDED)
	@mkdir -p $(@D)
	$(call step,embed,$@) for file in $^; do \
	  echo "const unsigned char embedded_$$(basename $$file | tr .- __)[] = {"; \
	  od -An -v -tu1 $$file | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; \
	done > $@

$(BUILD)/generated/assets.c: src/serve/embed.sh $(ASSETS)
	$(call step,embed,$@) sh $^ > $@

# Without CodeMirror these two are empty, and the workbench keeps its plain text area.
CODEMIRROR_PARTS.js := lib/codemirror.js addon/edit/matchbrackets.js addon/comment/comment.js
CODEMIRROR_PARTS.css := lib/codemirror.css
$(BUILD)/generated/codemirror.%: $(BUILD)/found/codemirror
	@mkdir -p $(@D)
	$(call step,join,$@) cat /dev/null $(foreach folder,$(call found,codemirror),$(CODEMIRROR_PARTS.$*:%=$(folder)/%)) > $@

clean:
	rm -rf $(BUILD)

-include $(LIB_OBJECTS:.o=.d) $(CLI_OBJECTS:.o=.d) $(SERVE_OBJECTS:.o=.d)
-include src/packaging/install.mk tests/tests.mk
