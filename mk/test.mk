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
