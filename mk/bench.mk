# kinscan beside its peers. docs/performance.md gives the method, and the full run rewrites its tables.
#
#   make bench                      about 13 minutes, 8 GB of memory and 7 GB of disk
#   make bench BENCH_ROWS=100000    a tenth of the size, written to $(BUILD)/bench

BENCH_VENV := $(BUILD)/bench-venv
BENCH_FLAGS ?= $(if $(BENCH_ROWS),--rows $(BENCH_ROWS) --out $(BUILD)/bench --plots $(BUILD)/bench, \
	--out results/bench --plots plots --page docs/performance.md)

.PHONY: bench
bench: $(BUILD)/kinscan $(BUILD)/timer $(BENCH_VENV)/.installed
	PYTHONPATH=experiments $(BENCH_VENV)/bin/python -m bench --build $(BUILD) $(BENCH_FLAGS)

$(BUILD)/timer: $(BUILD)/experiments/bench/timer.o $(BUILD)/libkinscan.a
	@$(LINK) $^ $(LIBRARY_LIBS) -o $@

$(BENCH_VENV)/.installed: experiments/bench/requirements.txt
	$(PYTHON) -m venv $(BENCH_VENV)
	$(BENCH_VENV)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@
