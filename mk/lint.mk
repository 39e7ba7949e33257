# Formatting, static analysis, and the direction of the folders' dependencies.

C_FILES := $(sort $(shell find src tests experiments examples -name '*.[ch]' -not -path 'tests/stored/*' 2>/dev/null))
TIDY_MARKS := $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES)))
LINT_VENV := $(BUILD)/lint-venv
LINT_TOOLS := ruff==0.17.8 mypy==2.5.0 numpy==2.4.6
# How many steps the static analyser takes in one function. Its own default, 225000, takes ten times as long.
ANALYSER_STEPS ?= 10000

.PHONY: lint lint-format lint-tidy lint-folders lint-python
lint: lint-python lint-format lint-folders lint-tidy

lint-format: | libraries
	clang-format --dry-run --Werror $(C_FILES)

lint-tidy: $(TIDY_MARKS)

$(BUILD)/tidy/%.ok: %.c $(filter %.h,$(C_FILES)) .clang-tidy $(FIGURE_SCRIPTS) | libraries
	@mkdir -p $(@D)
	@echo "  TIDY  $<"
	@clang-tidy --quiet $< -- $(KIN_CPPFLAGS) $(KIN_CFLAGS) $(FLAGS_$(notdir $*)) \
		-Xclang -analyzer-config -Xclang max-nodes=$(ANALYSER_STEPS) \
		$(if $(findstring /mpi/,$<),$(MPI_CFLAGS)) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

lint-folders:
	@set -- $(LIBRARY_FOLDERS) $(PROGRAM_FOLDERS) mpi; \
	while folder=$$1 && shift && [ $$# -gt 0 ]; do \
		if grep -rnE "#include \"($$(echo $$* | tr ' ' '|'))/" src/$$folder; then \
			echo "src/$$folder uses a folder that the Makefile lists after it" >&2; exit 1; \
		fi; \
	done

lint-python: $(LINT_VENV)/.installed
	$(LINT_VENV)/bin/ruff check .
	$(LINT_VENV)/bin/ruff format --check .
	$(LINT_VENV)/bin/mypy --strict --ignore-missing-imports --cache-dir $(BUILD)/mypy \
		src/python/kinscan experiments/prepare experiments/fit experiments/bench $(wildcard examples/*.py packaging/*.py *.py)

$(LINT_VENV)/.installed: mk/lint.mk | libraries
	$(TEST_PYTHON) -m venv $(LINT_VENV)
	$(LINT_VENV)/bin/pip install --quiet --disable-pip-version-check $(LINT_TOOLS)
	@touch $@
