# The experiments, their figures and their report. docs/experiments.md explains them.

RESULTS ?= results
PLOTS ?= plots
# Further flags for `kinscan run`, such as RUN_FLAGS='--set protocol.runs=2'.
RUN_FLAGS ?=

IMAGE_SETS := mnist fashion-mnist
TEXT_SETS := persona ailuminate
PAPER_CONFIGS := $(patsubst %,configs/%.ini,$(IMAGE_SETS) $(TEXT_SETS) tabular)
APPENDIX_CONFIGS := $(sort $(wildcard configs/appendix/*.ini))
REPORT = $(BUILD)/kinscan report --claims configs/claims.csv
CHECKED := $(BUILD)/checked-results

define draw_and_report
$(BUILD)/kinscan plot $(RESULTS) --out $(PLOTS)
$(if $(wildcard $(RESULTS)/bench),sh experiments/bench/draw.sh $(RESULTS)/bench $(PLOTS))
$(REPORT) $(RESULTS) --plots $(shell realpath -m --relative-to=$(RESULTS) $(PLOTS)) --pages $(RESULTS)
endef

# Named together, these goals take turns in this order: they write the same figures and the same report.
EXPERIMENT_GOALS := reproduce models umap-seeds compare suite review plots check-results
words_before = $(if $(filter-out $(1),$(firstword $(2))),$(firstword $(2)) \
	$(call words_before,$(1),$(wordlist 2,$(words $(2)),$(2))))
$(foreach goal,$(EXPERIMENT_GOALS),$(eval \
	$(goal): $(BUILD)/kinscan | $(filter $(call words_before,$(goal),$(EXPERIMENT_GOALS)),$(MAKECMDGOALS))))
.PHONY: $(EXPERIMENT_GOALS)

reproduce:
	$(BUILD)/kinscan run $(PAPER_CONFIGS) --out $(RESULTS) $(RUN_FLAGS)
	$(BUILD)/kinscan run $(APPENDIX_CONFIGS) --out $(RESULTS)/appendix $(RUN_FLAGS)
	$(draw_and_report)

plots:
	$(draw_and_report)

# Against the last commit, since `make reproduce` may have overwritten results/. Without git, against results/.
check-results:
	rm -rf $(CHECKED) && mkdir -p $(CHECKED)/committed
	if git cat-file -e HEAD:./results 2>/dev/null; then git archive HEAD results | tar -x -C $(CHECKED)/committed; \
		else cp -R results $(CHECKED)/committed; fi
	cp -R $(CHECKED)/committed/results $(CHECKED)/fresh
	$(BUILD)/kinscan run $(PAPER_CONFIGS) --out $(CHECKED)/fresh --force
	$(BUILD)/kinscan run $(APPENDIX_CONFIGS) --out $(CHECKED)/fresh/appendix --force
	$(REPORT) $(CHECKED)/fresh --plots ../plots --pages $(CHECKED)/fresh
	diff -r -x '.*' -x '*manifest.json' $(CHECKED)/committed/results $(CHECKED)/fresh

# ---- Other models and other UMAP runs. Only their summaries are committed, so `make data` makes the vectors. ----

VECTORS := $(BUILD)/vectors
UMAP_SEEDS := 1 2

# In the order of the report's rows. Each has its name there, and its vectors, in which % stands for the data set.
MODELS := minilm gpt2-last gpt2 smollm2-135m smollm2-360m smollm2-1.7b
NAME_minilm := MiniLM
NAME_gpt2-last := GPT-2, last layer
NAME_gpt2 := GPT-2, last layer but one
NAME_smollm2-135m := SmolLM2-135M
NAME_smollm2-360m := SmolLM2-360M
NAME_smollm2-1.7b := SmolLM2-1.7B
STEM_minilm := $(VECTORS)/minilm/%-minilm
STEM_gpt2-last := experiments/data/%-gpt2
STEM_gpt2 := $(VECTORS)/gpt2/%
STEM_smollm2-135m := $(VECTORS)/smollm2-135m/%
STEM_smollm2-360m := $(VECTORS)/smollm2-360m/%
STEM_smollm2-1.7b := experiments/data/%
SOURCE_gpt2 := openai-community/gpt2
SOURCE_smollm2-135m := HuggingFaceTB/SmolLM2-135M-Instruct
SOURCE_smollm2-360m := HuggingFaceTB/SmolLM2-360M-Instruct

# $(call stem,MODEL,SET): the vectors' path without its ending. MiniLM's of AILuminate are among the committed ones.
stem = $(subst $(VECTORS)/minilm/ailuminate,experiments/data/ailuminate,$(subst %,$(2),$(STEM_$(1))))
use_vectors = --set dataset.vectors='$(abspath $(1).npy)' --set dataset.labels='$(abspath $(1).labels.txt)' \
	--set dataset.about='$(abspath $(1).json)'
place_of = $(words $(1) $(call words_before,$(1),$(2)))

define run_model
$(BUILD)/kinscan run configs/models/$(2).ini --out $(RESULTS)/models/$(1) $(call use_vectors,$(call stem,$(1),$(2))) \
	--set dataset.group='$(NAME_$(1))' \
	--set dataset.position=$(call place_of,$(2),$(TEXT_SETS))$(call place_of,$(1),$(MODELS)) $(RUN_FLAGS)

endef

# The paper's config, without the ablations that no claim needs.
define run_umap_seed
$(BUILD)/kinscan run configs/$(2).ini --out $(RESULTS)/embeddings/umap-seed-$(1) \
	$(call use_vectors,$(VECTORS)/umap-seed-$(1)/$(2)) --set dataset.group='UMAP seed $(1)' \
	--set ablation.alpha= --set ablation.alpha_max= --set sweep.scan.tail= $(RUN_FLAGS)

endef

models: $(foreach model,$(MODELS),$(foreach set,$(TEXT_SETS),$(call stem,$(model),$(set)).json))
	$(foreach model,$(MODELS),$(foreach set,$(TEXT_SETS),$(call run_model,$(model),$(set))))
	$(draw_and_report)

umap-seeds: $(foreach seed,$(UMAP_SEEDS),$(IMAGE_SETS:%=$(VECTORS)/umap-seed-$(seed)/%.json))
	$(foreach seed,$(UMAP_SEEDS),$(foreach set,$(IMAGE_SETS),$(call run_umap_seed,$(seed),$(set))))
	$(draw_and_report)

# A set's JSON file is written last. The calls take turns, since they share one virtual environment and its downloads.
MAKE_VECTORS = mkdir -p $(VECTORS) && flock $(VECTORS) $(MAKE) data DATA_OUT=$(@D)

$(VECTORS)/minilm/persona-minilm.json:
	+$(MAKE_VECTORS) SETS=persona-minilm

$(VECTORS)/umap-seed-%/mnist.json $(VECTORS)/umap-seed-%/fashion-mnist.json:
	+$(MAKE_VECTORS) SEED=$*

$(VECTORS)/%/persona.json $(VECTORS)/%/ailuminate.json:
	+$(MAKE_VECTORS) MODEL=$(SOURCE_$*)

# ---- The gnuplot scripts are compiled in, so that `kinscan plot` works from any folder. ----

FIGURE_SCRIPTS := $(patsubst experiments/figures/%.gp,$(BUILD)/generated/scripts/%.inc, \
	$(wildcard experiments/figures/*.gp))

$(BUILD)/generated/scripts/%.inc: experiments/figures/%.gp
	@mkdir -p $(@D)
	@od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g' > $@

$(BUILD)/src/figures/chart.o $(BUILD)/src/figures/score_plot.o: $(FIGURE_SCRIPTS)
