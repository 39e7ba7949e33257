# Unit tests (cmocka) and end-to-end tests (pytest, on Debian's Python with its numpy and scipy).

TEST_PYTHON ?= /usr/bin/python3
# With pytest-xdist, the files of tests are shared out among the cores.
PYTEST_JOBS ?= $(shell $(TEST_PYTHON) -c 'import xdist' 2>/dev/null && echo --numprocesses=auto --dist=loadfile)
# With pytest-timeout, a test that hangs fails after this many seconds.
export PYTEST_TIMEOUT ?= 600
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
UNIT_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))

.PHONY: test test-unit test-e2e
test: test-unit test-e2e

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(UNIT_SUPPORT) $(PROGRAM_OBJECTS) $(BUILD)/libkinscan.a
	@$(LINK) $^ -lcmocka $(PROGRAM_LIBS) -o $@

test-unit: $(UNIT_TESTS)
	@set -e; for test in $^; do $$test; done

# See tests/faults/main.c.
$(BUILD)/inject-faults: $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/faults/*.c)) $(PROGRAM_OBJECTS) $(BUILD)/libkinscan.a
	@$(LINK) $^ -Wl,--wrap=mmap64,--wrap=fsync $(PROGRAM_LIBS) -ldl -o $@

test-e2e: all $(BUILD)/inject-faults
	KINSCAN=$(abspath $(BUILD)/kinscan) $(TEST_PYTHON) -m pytest -q tests/e2e -m 'not mpi' $(PYTEST_JOBS) $(PYTEST_FLAGS)

# The same under AddressSanitizer and UndefinedBehaviorSanitizer, in a build of their own.
SANITIZED = --no-print-directory BUILD=$(BUILD)/sanitized \
	CFLAGS='-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all'

.PHONY: sanitized test-sanitized test-emulated
sanitized:
	@$(MAKE) $(SANITIZED) all

test-sanitized: sanitized
	@$(MAKE) $(SANITIZED) test

# The kernels that this processor may lack: the portable ones on aarch64 under qemu, and AVX-512 through SIMDe.
EMULATED := $(BUILD)/emulated
EMULATED_FLAGS = $(KIN_CPPFLAGS) -Itests/emulated $(KIN_CFLAGS) -O2
EMULATED_SOURCES := tests/unit/test_kernels.c src/base/error.c src/base/memory.c $(wildcard src/kernels/*.c)

test-emulated: | libraries
	@mkdir -p $(EMULATED)
	aarch64-linux-gnu-gcc $(EMULATED_FLAGS) -static $(EMULATED_SOURCES) -lm -o $(EMULATED)/aarch64
	qemu-aarch64 $(EMULATED)/aarch64
	gcc $(EMULATED_FLAGS) -Wno-psabi -flax-vector-conversions -D__AVX2__ -D__AVX512F__ -c src/kernels/avx512.c -o $(EMULATED)/avx512.o
	gcc $(EMULATED_FLAGS) '-D__builtin_cpu_supports(set)=1' -Dkin_avx2_kernels=kin_scalar_kernels \
		$(filter-out %/avx2.c %/avx512.c,$(EMULATED_SOURCES)) $(EMULATED)/avx512.o -lm -o $(EMULATED)/avx512
	$(EMULATED)/avx512
