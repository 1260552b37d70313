# make test            the unit and system tests        make soak     the random tests, at length
# make test-sanitized  tests under ASan and UBSan       make fuzz     libFuzzer on both readers
# make test-browser    the page and the workbench       make bench    see docs/internals/performance.md
# make test-latex      --latex through pdflatex         make lint     format, tidy and warnings
# make test-install    make install and make deb        make format
# make test-portable   clang, -flto and POSIX alone
# make test-slow       what takes too long for `make test`: tests/slow and tests/system/slow_*.py
# make test-coq        --coq through coqc, `rocq compile`, or the command in COQC
# make test-newer-z3   the cases and examples on Debian 13's Z3, and on Z3 5.1 if micromamba is found

.PHONY: test test-unit test-system test-sanitized test-browser test-latex test-install test-portable
.PHONY: test-coq test-slow test-newer-z3 soak fuzz bench lint lint-format lint-tidy lint-warnings format
.PHONY: test-z3-4.13 test-z3-5.1 test-leaks

SUPPORT_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*.c))
SLOW_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/slow/*.c))
TESTED = $(BUILD)/matryoshka
PYTHON_TEST = MATRYOSHKA=$(abspath $(TESTED)) python3 -B -m unittest discover -s tests/system -p
# ASan cannot follow a jump over more than 64 MiB of stack.
SANITIZE := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -DSTACK_MIB=60 -UNDEBUG

$(BUILD)/tests/%.o: WARNINGS := -Wall -Itests
$(UNIT_TESTS) $(SLOW_TESTS): %: %.o $(SUPPORT_OBJECTS) $(LIB_OBJECTS)
	$(call step,link,$@) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) -lcmocka

test: test-system test-unit

test-slow: $(SLOW_TESTS:%=%.run) $(patsubst %.py,%.ran,$(wildcard tests/system/slow_*.py))

test-unit: $(UNIT_TESTS:%=%.run)
%.run: %
	@$< > $@.log 2>&1; status=$$?; cat $@.log; exit $$status

# One job a file, so that the files share the cores.
test-system: $(patsubst %.py,%.ran,$(wildcard tests/system/test_*.py))
tests/system/%.ran: all
	@$(PYTHON_TEST) '$*.py' > $(BUILD)/$*.log 2>&1; status=$$?; echo '$*.py'; cat $(BUILD)/$*.log; exit $$status

test-browser: $(patsubst %.py,%.ran,$(wildcard tests/system/with_browser*.py))

test-latex test-install test-portable: test-%: all
	$(PYTHON_TEST) 'with_$*.py'

# One job a class of tests. `make soak` plants more witnesses, and adds the case files that take long.
COQ_TEST = MATRYOSHKA_PLANTER=$(abspath $(BUILD)/tests/unit/test_planted) $(PYTHON_TEST) with_coq.py
test-coq: coq-Answers coq-WholeFiles
coq-%: all $(BUILD)/tests/unit/test_planted
	$(COQ_TEST) -k $*

NEWER_Z3 := $(BUILD)/newer-z3
$(NEWER_Z3)/run: tests/system/fetch-newer-z3.sh tests/system/debian-mirror.sh | dependencies
	$(call step,fetch,$(@D)) sh $< $(@D)

$(NEWER_Z3)/matryoshka: $(NEWER_Z3)/run
	$(call step,write,$@) printf '%s\n' '#!/bin/sh' 'here=$$(dirname "$$0")' \
	  'exec "$$here/run" "$$here/../matryoshka" "$$@"' > $@ && chmod +x $@

test-newer-z3: test-z3-4.13 $(if $(shell command -v micromamba 2> /dev/null),test-z3-5.1)

test-z3-4.13: TESTED = $(NEWER_Z3)/matryoshka
test-z3-4.13: all $(NEWER_Z3)/matryoshka
	Z3_VERSION=4.13 $(PYTHON_TEST) 'with_newer_z3.py'

# Z3 5 has another soname, so it gets a build of its own, made as a user with that prefix would.
Z3_5 := $(BUILD)/z3-5.1
$(Z3_5)/prefix/lib/pkgconfig/z3.pc:
	$(call step,fetch,$(Z3_5)) rm -rf $(Z3_5)/prefix && micromamba create --quiet --yes \
	  --prefix $(abspath $(Z3_5))/prefix --override-channels --channel conda-forge libz3=5.1

test-z3-5.1: TESTED = $(Z3_5)/matryoshka
test-z3-5.1: $(Z3_5)/prefix/lib/pkgconfig/z3.pc | dependencies
	$(QUIET)PKG_CONFIG_PATH=$(abspath $(<D)) $(MAKE) --no-print-directory BUILD=$(Z3_5) $(TESTED)
	Z3_VERSION=5.1 $(PYTHON_TEST) 'with_newer_z3.py'
	$(PYTHON_TEST) 'test_manual.py'

test-sanitized: dependencies
	G_SLICE=always-malloc \
	  LSAN_OPTIONS='print_suppressions=0:suppressions="$(abspath tests/support/leaks.supp)"' \
	  $(MAKE) BUILD=$(BUILD)/sanitized CFLAGS='$(SANITIZE)' test-leaks test-unit \
	  $(addprefix $(BUILD)/sanitized/tests/slow/test_,induction.run theorems.run)

# One job a file, the longest first.
test-leaks: $(addprefix leaks-,slow_cases test_cases test_nesting test_illustrate test_command_line test_lost_files)
leaks-%: $(BUILD)/matryoshka
	$(PYTHON_TEST) '$*.py'

CASES ?= 100000
SEED ?= 2
soak: $(addprefix $(BUILD)/tests/,unit/test_planted unit/test_differential slow/test_theorems unit/test_paths unit/test_aims) \
      $(addprefix $(BUILD)/tests/slow/test_,family_proofs planted_induction table_induction) $(BUILD)/matryoshka
	MATRYOSHKA_CASES=$(CASES) $(PYTHON_TEST) test_scarcity.py -k any_address_space
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) / 20)) $(PYTHON_TEST) test_nesting.py -k BruteForce
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) / 100)) $(PYTHON_TEST) slow_endless.py
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) / 100)) $(PYTHON_TEST) slow_callbacks.py
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) / 50)) $(PYTHON_TEST) slow_laws.py
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) / 200)) $(PYTHON_TEST) slow_loops.py
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$(CASES) $(word 1,$^)
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) / 10)) $(word 2,$^)
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) / 20)) $(word 3,$^)
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) / 20)) $(word 4,$^)
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) / 10)) $(word 5,$^)
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) * 3 / 50)) $(word 6,$^)
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) * 3 / 100)) $(word 7,$^)
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) / 50)) $(word 8,$^)
	MATRYOSHKA_SEED=$(SEED) MATRYOSHKA_CASES=$$(($(CASES) / 20)) $(COQ_TEST)

FUZZ_SECONDS ?= 600
fuzz: all
	$(MAKE) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='$(SANITIZE) -fsanitize=fuzzer-no-link' \
	  SEEDER=$(BUILD)/matryoshka fuzz-query fuzz-certificate

.PRECIOUS: $(BUILD)/tests/fuzz/%.o
fuzz-%: $(BUILD)/tests/fuzz/%.o $(LIB_OBJECTS)
	$(CC) $(SANITIZE) -fsanitize=fuzzer -o $(BUILD)/$@ $^ $(LIBS)
	mkdir -p $(BUILD)/corpus-$*
	$(if $(filter query,$*),cp examples/*.mq $(BUILD)/corpus-$* && cp tests/cases/*.mq $(BUILD)/corpus-$*,\
	  $(SEEDER) --certificates $(BUILD)/corpus-$* tests/cases/*.mq > /dev/null)
	G_SLICE=always-malloc $(BUILD)/$@ -max_total_time=$(FUZZ_SECONDS) -max_len=8192 -timeout=30 \
	  -artifact_prefix=$(BUILD)/ $(BUILD)/corpus-$*

# HOPV=DIR runs the programs of that checkout of the hopv benchmarks instead.
bench: all
ifdef HOPV
	python3 -B tests/bench/mochi.py $(BUILD)/matryoshka '$(HOPV)' $(ONLY)
else
	$(if $(filter serve,$(ONLY)),,python3 -B tests/bench/bench.py $(BUILD)/matryoshka $(ONLY))
	$(if $(filter-out serve,$(ONLY)),,PYTHONPATH=tests/system python3 -B tests/bench/serve.py $(BUILD)/matryoshka)
endif

C_FILES := $(wildcard include/*.h src/*/*.[ch] encodings/*.[ch] encodings/*/*.[ch] encodings/*/*/*.[ch] tests/*/*.[ch] examples/*.c)

lint: lint-format lint-warnings lint-tidy

format: dependencies
	$(call step,format,sources) clang-format -i $(C_FILES)

lint-format: dependencies
	$(call step,check,format) clang-format --dry-run --Werror $(C_FILES)

lint-warnings: $(BUILD)/generated/parser.h | dependencies
	$(call step,check,warnings) $(CC) $(COMPILE) $(WARNINGS) -Werror -fsyntax-only $(LIB_SOURCES) $(CLI_SOURCES) $(SERVE_SOURCES) $(wildcard examples/*.c)

lint-tidy: $(patsubst %.c,%.tidy,$(filter %.c,$(C_FILES)))
%.tidy: %.c $(BUILD)/generated/parser.h | dependencies
	@clang-tidy --quiet $< -- $(COMPILE) -Itests -Xclang -analyzer-config -Xclang max-nodes=8000 2> /dev/null

-include $(SUPPORT_OBJECTS:.o=.d) $(UNIT_TESTS:=.d) $(SLOW_TESTS:=.d)
