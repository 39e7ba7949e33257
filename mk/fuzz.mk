# libFuzzer targets, one for each tests/fuzz/fuzz_NAME.c, under AddressSanitizer and UndefinedBehaviorSanitizer.
#
#   make fuzz                                runs each for FUZZ_SECONDS
#   make fuzz FUZZ=npy FUZZ_SECONDS=600      runs one for longer
#   make fuzz-build                          only builds them
#
# What a run learns stays in $(BUILD)/fuzz/corpus/NAME, and an input that fails is saved beside that folder.

FUZZ ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_SECONDS ?= 60
FUZZ_CC ?= clang
# Instrumented loops cannot be vectorised, and clang would warn of each.
FUZZ_CFLAGS := -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all -Wno-pass-failed
FUZZ_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(filter-out tests/fuzz/fuzz_%,$(wildcard tests/fuzz/*.c)))

.PHONY: fuzz fuzz-build

# An archive, so that a target links only what it calls.
$(BUILD)/tests/fuzz/support.a: $(FUZZ_SUPPORT) $(PROGRAM_OBJECTS) $(LIBRARY_OBJECTS)
	@rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/fuzz_%: $(BUILD)/tests/fuzz/fuzz_%.o $(BUILD)/tests/fuzz/support.a
	@$(LINK) -fsanitize=fuzzer $^ $(PROGRAM_LIBS) -o $@

fuzz-build:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/fuzz CC=$(FUZZ_CC) CFLAGS='$(FUZZ_CFLAGS)' \
		$(FUZZ:%=$(BUILD)/fuzz/fuzz_%)

fuzz: fuzz-build
	@$(TEST_PYTHON) tests/fuzz/seeds.py $(BUILD)/fuzz/corpus
	@set -e; for name in $(FUZZ); do \
		echo "  FUZZ  $$name"; \
		corpus=$(BUILD)/fuzz/corpus/$$name; \
		mkdir -p $$corpus; \
		$(BUILD)/fuzz/fuzz_$$name $$corpus -max_total_time=$(FUZZ_SECONDS) -timeout=20 -artifact_prefix=$$corpus- \
			2>$$corpus.log || { tail -n 60 $$corpus.log; exit 1; }; \
		tail -n 1 $$corpus.log; \
	done
