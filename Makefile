# The build. Tests, experiments, benchmarks and installing are in mk/, a file each.

BUILD ?= build
PYTHON ?= python3
CFLAGS ?= -O2 -g
VERSION := $(shell sed -n 's/^\#define KIN_VERSION "\(.*\)"/\1/p' src/kinscan.h)
SONAME := libkinscan.so.0

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
MAKEFLAGS += --no-builtin-rules
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN)
endif

# Each folder may use only those before it; `make lint` checks that.
FORMAT_FOLDERS := $(addprefix formats/,table bytes matrices values json records columns annotations reader)
LIBRARY_FOLDERS := base kernels $(FORMAT_FOLDERS) data scan graph contrast baselines index search
PROGRAM_FOLDERS := output harness results figures report cli

# -ffp-contract=off: a fused multiply-add rounds differently, and results must not depend on the machine.
KIN_CPPFLAGS := -Isrc -I$(BUILD)/generated -D_POSIX_C_SOURCE=200809L -D_DEFAULT_SOURCE -D_FILE_OFFSET_BITS=64
KIN_CFLAGS = -std=c11 -Wall -Wextra -Wshadow $(WERROR) -fopenmp -ffp-contract=off -fno-math-errno -fPIC -fvisibility=hidden
# OpenBLAS comes before GSL, which would otherwise bring its own slow BLAS.
LIBRARY_LIBS = -lopenblas -lgsl -llinear -lcsv -ljansson -lzip -lz -lxxhash -lutf8proc $(ICONV_LIBS) -lm
# iconv is part of the C library, unless GNU libiconv's header hides that one, as it does under conda.
ICONV_LIBS = $(shell $(CC) $(CPPFLAGS) -include iconv.h -E -dM -x c /dev/null | grep -q _LIBICONV_VERSION && echo -liconv)
PROGRAM_LIBS = -linih $(LIBRARY_LIBS)
COMPILE = $(CC) $(KIN_CPPFLAGS) $(CPPFLAGS) $(KIN_CFLAGS) $(CFLAGS)
LINK = $(CC) -fopenmp $(CFLAGS) $(LDFLAGS)

objects = $(patsubst %.c,$(BUILD)/%.o,$(wildcard $(1:%=src/%/*.c)))
LIBRARY_OBJECTS := $(call objects,$(LIBRARY_FOLDERS))
PROGRAM_OBJECTS := $(filter-out %/cli/main.o,$(call objects,$(PROGRAM_FOLDERS)))

# Only these two files may use these instructions; src/kernels/choose.c checks the processor before it calls them.
ifneq ($(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null || uname -m)),)
FLAGS_avx2 := -mavx2 -mfma -mbmi -mbmi2 -mpopcnt
FLAGS_avx512 := $(FLAGS_avx2) -mavx512f -mavx512bw
endif

.PHONY: all clean
all: $(BUILD)/kinscan $(BUILD)/libkinscan.a $(BUILD)/libkinscan.so

$(BUILD)/%.o: %.c | libraries
	@mkdir -p $(@D)
	@echo "  CC  $<"
	@$(COMPILE) $(FLAGS_$(notdir $*)) -MMD -MP -c $< -o $@

$(BUILD)/libkinscan.a: $(LIBRARY_OBJECTS)
	@rm -f $@ && $(AR) rcs $@ $^

# initfirst: see src/base/blas.h. nodelete: a signal handler and idle threads may outlive dlclose.
$(BUILD)/libkinscan.so: $(LIBRARY_OBJECTS) packaging/exports.map
	@$(LINK) -shared -Wl,-soname,$(SONAME),--version-script,packaging/exports.map,-z,initfirst,-z,nodelete \
		$(LIBRARY_OBJECTS) $(LIBRARY_LIBS) -o $@
	@ln -sf libkinscan.so $(BUILD)/$(SONAME)

$(BUILD)/kinscan: $(BUILD)/src/cli/main.o $(PROGRAM_OBJECTS) $(BUILD)/libkinscan.a
	@$(LINK) $^ $(PROGRAM_LIBS) -o $@

clean:
	rm -rf $(BUILD)

include $(sort $(wildcard mk/*.mk))
-include $(wildcard $(foreach folder,src src/formats tests experiments,$(BUILD)/$(folder)/*/*.d))
