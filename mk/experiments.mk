# The experiments, their figures and their report. docs/experiments.md explains them.

RESULTS ?= results
PLOTS ?= plots
# Further flags for `kinscan run`, such as RUN_FLAGS='--set protocol.runs=2'.
RUN_FLAGS ?=

PAPER_SETS := mnist fashion-mnist persona ailuminate tabular
PAPER_CONFIGS := $(PAPER_SETS:%=configs/%.ini)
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

# Against the last commit, since `make reproduce` may have overwritten results/. Without git, against results/.
check-results: $(BUILD)/kinscan | $(filter reproduce compare plots,$(MAKECMDGOALS))
	rm -rf $(CHECKED) && mkdir -p $(CHECKED)/committed
	if git cat-file -e HEAD:./results 2>/dev/null; then git archive HEAD results | tar -x -C $(CHECKED)/committed; \
		else cp -R results $(CHECKED)/committed; fi
	cp -R $(CHECKED)/committed/results $(CHECKED)/fresh
	$(BUILD)/kinscan run $(PAPER_CONFIGS) --out $(CHECKED)/fresh --force
	$(REPORT) $(CHECKED)/fresh --plots ../plots --out $(CHECKED)/fresh/README.md
	diff -r -x '.*' -x manifest.json $(CHECKED)/committed/results $(CHECKED)/fresh

# The gnuplot scripts are compiled in, so that `kinscan plot` works from any folder.
FIGURE_SCRIPTS := $(patsubst experiments/%.gp,$(BUILD)/generated/%.inc,$(wildcard experiments/figures/*.gp))

$(BUILD)/generated/figures/%.inc: experiments/figures/%.gp
	@mkdir -p $(@D)
	@od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g' > $@

$(BUILD)/src/report/chart.o $(BUILD)/src/report/score_plot.o: $(FIGURE_SCRIPTS)
