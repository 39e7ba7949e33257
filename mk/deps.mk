# System packages. `make deps GOAL...` installs what those goals need and is missing, and then makes them.
# `make deps DEPS_GOALS="GOAL..."` only installs.
# `make deps` alone installs what the build, the figures and the tests need.

PACKAGES_build = gcc libc6-dev $(shell sed '/^\#/d; s/.* //' packaging/libraries.txt) gnuplot-nox fonts-dejavu-core
PACKAGES_test := libcmocka-dev python3-pytest python3-pytest-xdist python3-pytest-timeout \
	python3-numpy python3-scipy python3-pandas python3-sklearn python3-venv pkg-config g++ git groff-base time
PACKAGES_mpi := libopenmpi-dev openmpi-bin
PACKAGES_clang := clang clang-format clang-tidy libomp-dev libclang-rt-dev python3-venv
PACKAGES_cross := gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user libsimde-dev
PACKAGES_venv := python3-venv
PACKAGES_bench := time
PACKAGES_wheel := patchelf python3-venv
PACKAGES_root := debootstrap

# The goals that need each group. clang-tidy reads the tests and the MPI code too, so lint needs their headers.
GOALS_build := %
GOALS_test := test test-% fuzz lint lint-%
GOALS_mpi := mpi test-mpi lint lint-%
GOALS_clang := lint lint-% test-sanitized fuzz fuzz-build
GOALS_cross := test-emulated
GOALS_venv := bench data models umap-seeds suite fit
GOALS_bench := bench
GOALS_wheel := wheel test-wheel
GOALS_root := test-wheel

DEPS_GOALS := $(or $(filter-out deps,$(MAKECMDGOALS)),test)
DEPS_PACKAGES = $(sort $(foreach group,build test mpi clang cross venv bench wheel root, \
	$(if $(filter $(GOALS_$(group)),$(DEPS_GOALS)),$(PACKAGES_$(group)))))

.PHONY: deps missing-packages libraries
deps: missing-packages
	@:

missing-packages:
	@sh packaging/install-packages.sh $(DEPS_PACKAGES)

# make brings its own files up to date before it starts on any goal, so nothing runs beside the installation.
# It does that even under -n, which must install nothing.
ifneq ($(filter deps,$(MAKECMDGOALS)),)
ifeq ($(findstring n,$(filter-out -%,$(firstword $(MAKEFLAGS)))),)
mk/deps.mk: | missing-packages
endif
endif

libraries: $(BUILD)/libraries.found

$(BUILD)/libraries.found: packaging/libraries.txt
	@sh packaging/check-libraries.sh '$(CC)' $(CPPFLAGS) $(LDFLAGS)
	@mkdir -p $(@D) && touch $@
