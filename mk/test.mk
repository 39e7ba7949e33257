# Unit tests (cmocka) and end-to-end tests (pytest, on Debian's Python with its numpy and scipy).

TEST_PYTHON ?= /usr/bin/python3
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
UNIT_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))

.PHONY: test test-unit test-e2e
test: test-unit test-e2e

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(UNIT_SUPPORT) $(PROGRAM_OBJECTS) $(BUILD)/libkinscan.a
	@$(LINK) $^ -lcmocka $(PROGRAM_LIBS) -o $@

test-unit: $(UNIT_TESTS)
	@set -e; for test in $^; do $$test; done

test-e2e: all
	KINSCAN=$(abspath $(BUILD)/kinscan) $(TEST_PYTHON) -m pytest -q tests/e2e -m 'not mpi' $(PYTEST_FLAGS)

# The same tests under AddressSanitizer and UndefinedBehaviorSanitizer, in a build of their own.
.PHONY: test-sanitized test-aarch64
test-sanitized:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitized \
		CFLAGS='-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all' test-unit test-e2e

# The portable kernels on another architecture, emulated.
test-aarch64: | libraries
	@mkdir -p $(BUILD)/aarch64
	aarch64-linux-gnu-gcc $(KIN_CPPFLAGS) -Itests/aarch64 $(KIN_CFLAGS) -O2 -static tests/unit/test_kernels.c \
		$(wildcard src/kernels/*.c) src/base/error.c src/base/memory.c -lm -o $(BUILD)/aarch64/test_kernels
	qemu-aarch64 $(BUILD)/aarch64/test_kernels
