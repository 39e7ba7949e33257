# The experiments, their figures and their report. docs/experiments.md explains them.

RESULTS ?= results
PLOTS ?= plots
# Further flags for `kinscan run`, such as RUN_FLAGS='--set protocol.runs=2'.
RUN_FLAGS ?=

PAPER_CONFIGS := $(patsubst %,configs/%.ini,mnist fashion-mnist persona ailuminate tabular)
COMPARE_CONFIGS := $(sort $(wildcard configs/compare/*.ini))
REPORT = $(BUILD)/kinscan report --claims configs/claims.csv
CHECKED := $(BUILD)/checked-results

define draw_and_report
$(BUILD)/kinscan plot $(RESULTS) --out $(PLOTS)
$(REPORT) $(RESULTS) --plots $(shell realpath -m --relative-to=$(RESULTS) $(PLOTS)) --out $(RESULTS)/README.md
endef

.PHONY: reproduce compare plots check-results
reproduce: $(BUILD)/kinscan
	$(BUILD)/kinscan run $(PAPER_CONFIGS) --out $(RESULTS) $(RUN_FLAGS)
	$(draw_and_report)

# Named together, these goals take turns: they write the same figures and the same report.
compare: $(BUILD)/kinscan | $(filter reproduce,$(MAKECMDGOALS))
	$(BUILD)/kinscan run $(COMPARE_CONFIGS) --out $(RESULTS)/compare $(RUN_FLAGS)
	$(draw_and_report)

plots: $(BUILD)/kinscan | $(filter reproduce compare,$(MAKECMDGOALS))
	$(draw_and_report)

check-results: $(BUILD)/kinscan | $(filter reproduce compare plots,$(MAKECMDGOALS))
	rm -rf $(CHECKED)
	$(BUILD)/kinscan run $(PAPER_CONFIGS) --out $(CHECKED)
	if [ -d results/compare ]; then cp -R results/compare $(CHECKED); fi
	$(REPORT) $(CHECKED) --plots ../plots --out $(CHECKED)/README.md
	diff -r -x '.*' -x manifest.json results $(CHECKED)

# The gnuplot scripts are compiled in, so that `kinscan plot` works from any folder.
FIGURE_SCRIPTS := $(patsubst experiments/%.gp,$(BUILD)/generated/%.inc,$(wildcard experiments/figures/*.gp))

$(BUILD)/generated/figures/%.inc: experiments/figures/%.gp
	@mkdir -p $(@D)
	@od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g' > $@

$(BUILD)/src/report/chart.o: $(FIGURE_SCRIPTS)
