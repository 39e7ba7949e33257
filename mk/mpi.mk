# build/kinscan-mpi. Only src/mpi sees MPI's header and library.

MPICC ?= mpicc
MPI_CFLAGS = $(patsubst -I%,-isystem %,$(shell $(MPICC) --showme:compile))
MPI_LIBS = $(shell $(MPICC) --showme:link)

.PHONY: mpi test-mpi has-mpi
mpi: $(BUILD)/kinscan-mpi

has-mpi: | libraries
	@command -v $(MPICC) >/dev/null || { echo "Open MPI's $(MPICC) is missing: run 'make deps mpi'" >&2; exit 1; }

$(BUILD)/src/mpi/main.o: src/mpi/main.c | has-mpi
	@mkdir -p $(@D)
	@echo "  CC  $<"
	@$(COMPILE) $(MPI_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/kinscan-mpi: $(BUILD)/src/mpi/main.o $(PROGRAM_OBJECTS) $(BUILD)/libkinscan.a
	@$(LINK) $^ $(PROGRAM_LIBS) $(MPI_LIBS) -o $@

test-mpi: all mpi
	KINSCAN=$(abspath $(BUILD)/kinscan) $(TEST_PYTHON) -m pytest -q tests/e2e -m mpi $(PYTEST_FLAGS)
