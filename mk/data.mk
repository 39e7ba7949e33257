# The prepared vectors in experiments/data. They are committed, so only `make data` needs Python and the network.
#
#   make data [SETS="tabular persona"] [RAW=DIR] [MODEL=NAME] [LAYER=N] [SEED=N] [DATA_OUT=DIR]

BUILD ?= build
PYTHON ?= python3
DATA_OUT ?= experiments/data

DATA_VENV := $(BUILD)/venv
DATA_READY := $(DATA_VENV)/.prepare-installed
DATA_PYTHON := PYTHONPATH=experiments $(DATA_VENV)/bin/python

.PHONY: data test-data

data: $(DATA_READY)
	$(DATA_PYTHON) -m prepare --out "$(DATA_OUT)" --cache "$(BUILD)/raw" \
		$(if $(RAW),--raw "$(RAW)") $(if $(MODEL),--model "$(MODEL)") $(if $(LAYER),--layer="$(LAYER)") \
		$(if $(SEED),--seed "$(SEED)") $(SETS)

test-data: $(DATA_READY)
	$(DATA_PYTHON) -m pytest -q tests/prepare

$(DATA_READY): experiments/prepare/requirements.txt
	$(PYTHON) -m venv $(DATA_VENV)
	$(DATA_VENV)/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	touch $@
