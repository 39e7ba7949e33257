# kinscan beside its peers. docs/performance.md gives the method, and the full run rewrites its tables.
#
#   make bench                                   about 6 minutes, 12 GB of memory and 8 GB of disk
#   make bench BENCH_PARTS="building growth"     only these parts; the others keep their stored results
#   make bench BENCH_ROWS=20000 BENCH_TURNS=4    a trial, written to $(BUILD)/bench
#
# The first run also prepares the clinc150 vectors, from the network or from RAW=DIR.

BENCH_VENV := $(BUILD)/bench-venv
BENCH_SOURCE := $(BUILD)/suite/clinc150.json
BENCH_FLAGS ?= $(if $(BENCH_ROWS),--rows $(BENCH_ROWS) --out $(BUILD)/bench --plots $(BUILD)/bench, \
	--out results/bench --plots plots --page docs/performance.md)

.PHONY: bench
bench: $(BUILD)/kinscan $(BUILD)/timer $(BENCH_VENV)/.installed $(BENCH_SOURCE)
	PYTHONPATH=experiments $(BENCH_VENV)/bin/python -m bench --build $(BUILD) $(BENCH_FLAGS) \
		$(if $(BENCH_TURNS),--turns $(BENCH_TURNS)) $(if $(BENCH_PARTS),--parts $(BENCH_PARTS))

$(BUILD)/timer: $(BUILD)/experiments/bench/timer.o $(BUILD)/libkinscan.a
	@$(LINK) $^ $(LIBRARY_LIBS) -o $@

$(BENCH_VENV)/.installed: experiments/bench/requirements.txt
	$(PYTHON) -m venv $(BENCH_VENV)
	$(BENCH_VENV)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@
