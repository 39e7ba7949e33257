# Comparing the methods, and fitting contrast's cut. docs/experiments.md and docs/methods.md explain them.
#
#   make compare            runs every method on the committed vectors
#   make suite [RAW=DIR]    prepares the vectors in build/suite, and runs every method on them
#   make review [RAW=DIR]   only the simulated reviews of `make suite`; its other results stay as they are
#   make fit [RAW=DIR]      writes src/contrast/weights.inc and the weights in experiments/fit/left-out

SUITE_SETS := $(sort $(basename $(notdir $(wildcard configs/suite/*.ini))))
COMPARE_SETS := $(sort $(basename $(notdir $(wildcard configs/compare/*.ini))))
SUITE_VECTORS := $(SUITE_SETS:%=$(BUILD)/suite/%.json)

$(BUILD)/suite/%.json:
	+$(MAKE_VECTORS) SETS=$*

# A program for each data set, which differs from kinscan only in that the weights were fitted without that set.
$(BUILD)/left-out/%.o: src/contrast/weights.c experiments/fit/left-out/%.inc $(BUILD)/src/contrast/weights.o
	@mkdir -p $(@D)
	@$(COMPILE) -I. -DKIN_WEIGHTS_FILE='"experiments/fit/left-out/$*.inc"' -c $< -o $@

$(BUILD)/left-out/%.program: $(BUILD)/left-out/%.o $(BUILD)/src/cli/main.o $(PROGRAM_OBJECTS) $(BUILD)/libkinscan.a
	@$(LINK) $^ $(PROGRAM_LIBS) -o $@

# $(call run_left_out,FOLDER,SET,FLAGS) runs configs/FOLDER/SET.ini by that program.
define run_left_out
$(BUILD)/left-out/$(2).program run configs/$(1)/$(2).ini --out $(RESULTS)/$(1) $(3) \
	--set dataset.group='contrast fitted without this data set' $(RUN_FLAGS)

endef

compare: $(COMPARE_SETS:%=$(BUILD)/left-out/%.program)
	$(foreach set,$(COMPARE_SETS),$(call run_left_out,compare,$(set)))
	$(draw_and_report)

# The configs look for the vectors in build/suite.
suite_flags = $(if $(filter-out build,$(BUILD)),$(call use_vectors,$(BUILD)/suite/$(1)))

suite: $(SUITE_VECTORS) $(SUITE_SETS:%=$(BUILD)/left-out/%.program)
	$(foreach set,$(SUITE_SETS),$(call run_left_out,suite,$(set),$(call suite_flags,$(set))))
	$(draw_and_report)

review: $(SUITE_VECTORS) $(SUITE_SETS:%=$(BUILD)/left-out/%.program)
	$(foreach set,$(SUITE_SETS),$(call run_left_out,suite,$(set),$(call suite_flags,$(set)) --set review.only=yes))
	$(draw_and_report)

$(BUILD)/evidence: $(BUILD)/experiments/fit/evidence.o $(BUILD)/libkinscan.a
	@$(LINK) $^ $(LIBRARY_LIBS) -o $@

compared_stem = $(shell sed -n 's|^vectors = \.\./\.\./\(.*\)\.npy|\1|p' configs/compare/$(1).ini)

.PHONY: fit
fit: $(BUILD)/evidence $(SUITE_VECTORS) $(DATA_READY)
	$(DATA_PYTHON) -m fit --evidence $< --out src/contrast/weights.inc --left-out experiments/fit/left-out \
		$(foreach set,$(SUITE_SETS),$(set)=$(BUILD)/suite/$(set)) \
		$(foreach set,$(COMPARE_SETS),$(set)=$(call compared_stem,$(set)))
