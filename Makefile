# make              build/matryoshka and the libraries       make install     PREFIX, DESTDIR
# make setup        install the packages that are missing    make uninstall
# make demo         the Matryoshka tables of factorial       make deb
# make test         see also tests/tests.mk                  make clean

BUILD ?= build
CFLAGS ?= -O2 -g
VERSION := $(shell sed -n 's/.*MQ_VERSION "\(.*\)"/\1/p' include/matryoshka.h)
SONAME := libmatryoshka.so.0

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
# These two are expanded only in recipes, after `setup` has had its turn.
COMPILE = -std=c11 -D_GNU_SOURCE -pthread -fPIC -fvisibility=hidden -Iinclude -Isrc -Iencodings \
          -I$(BUILD)/generated $(patsubst -I%,-isystem%,$(shell pkg-config --cflags glib-2.0))
LIBS = -lz3 -lgmp -ljansson $(shell pkg-config --libs glib-2.0) -lm -pthread

CLI_SOURCES := $(wildcard src/cli/*.c)
LIB_SOURCES := $(filter-out $(CLI_SOURCES),$(wildcard src/*/*.c encodings/*/*.c))
EMBEDDED := src/query/prelude.mq src/report/page.html src/report/preamble.tex
GENERATED := $(addprefix $(BUILD)/generated/,parser.o lexer.o embedded.o)
LIB_OBJECTS := $(LIB_SOURCES:%.c=$(BUILD)/%.o) $(GENERATED)
CLI_OBJECTS := $(CLI_SOURCES:%.c=$(BUILD)/%.o)

.PHONY: all setup dependencies demo clean
.DELETE_ON_ERROR:
.SUFFIXES:

all: $(BUILD)/matryoshka $(BUILD)/libmatryoshka.a $(BUILD)/$(SONAME)

# Installs what the other goals on the command line need. Every file waits for it, even under -j.
setup:
	@sh src/packaging/setup.sh $(filter-out setup,$(MAKECMDGOALS))

dependencies: $(filter setup,$(MAKECMDGOALS))
	@sh src/packaging/setup.sh --check

demo: $(BUILD)/matryoshka
	$(BUILD)/matryoshka --tables examples/demo.mq

$(BUILD)/matryoshka: $(CLI_OBJECTS) $(BUILD)/libmatryoshka.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) -ledit

# One object with its internal names made local, so that they cannot clash with a client's.
$(BUILD)/libmatryoshka.a: $(LIB_OBJECTS)
	$(LD) -r -o $(BUILD)/libmatryoshka.o $^
	objcopy --localize-hidden $(BUILD)/libmatryoshka.o
	rm -f $@ && $(AR) rcs $@ $(BUILD)/libmatryoshka.o

$(BUILD)/$(SONAME): $(LIB_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) -o $@ $^ $(LIBS)

$(BUILD)/%.o: %.c | $(BUILD)/generated/parser.h
	@mkdir -p $(@D)
	$(CC) $(COMPILE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(GENERATED): %.o: %.c $(BUILD)/generated/parser.h
	$(CC) $(COMPILE) $(CPPFLAGS) $(CFLAGS) -w -MMD -MP -c -o $@ $<

$(BUILD)/generated/parser.h: $(BUILD)/generated/parser.c ;
$(BUILD)/generated/parser.c: src/syntax/parser.y | dependencies
	@mkdir -p $(@D)
	bison --defines=$(@D)/parser.h -o $@ $<

$(BUILD)/generated/lexer.c: src/syntax/lexer.l | dependencies
	@mkdir -p $(@D)
	flex -o $@ $<

$(BUILD)/generated/embedded.c: $(EMBEDDED)
	@mkdir -p $(@D)
	for file in $^; do \
	  echo "const unsigned char embedded_$$(basename $$file | tr . _)[] = {"; \
	  od -An -v -tu1 $$file | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; \
	done > $@

clean:
	rm -rf $(BUILD)

-include $(LIB_OBJECTS:.o=.d) $(CLI_OBJECTS:.o=.d)
-include src/packaging/install.mk tests/tests.mk
