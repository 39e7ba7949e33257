# A wheel that carries its shared libraries and their licences. docs/install.md says what that means for passing it on.

WHEEL_VENV := $(BUILD)/wheel-venv
# Later versions of auditwheel refuse the patchelf of Debian 12 and Ubuntu 22.04.
WHEEL_TOOLS := auditwheel==6.4.2 wheel==0.45.1
BARE_ROOT ?= $(BUILD)/bare-root

.PHONY: wheel test-wheel
wheel: all $(WHEEL_VENV)/.installed
	+BUILD=$(BUILD) $(WHEEL_VENV)/bin/python packaging/bundle_wheel.py $(call quoted,$(DIST))

$(WHEEL_VENV)/.installed: mk/wheel.mk | libraries
	$(PYTHON) -m venv $(WHEEL_VENV)
	$(WHEEL_VENV)/bin/pip install --quiet --disable-pip-version-check $(WHEEL_TOOLS)
	@touch $@

# This system's release with nothing but Python. debootstrap and chroot need root.
$(BARE_ROOT)/.installed:
	rm -rf $(BARE_ROOT) && mkdir -p $(BARE_ROOT)
	. /etc/os-release && debootstrap --variant=minbase --include=python3 $$VERSION_CODENAME $(BARE_ROOT) >$(BARE_ROOT).log
	@touch $@

test-wheel: DIST = $(BUILD)/tested-wheel
test-wheel: wheel $(BARE_ROOT)/.installed
	BUILD=$(BUILD) BARE_ROOT=$(abspath $(BARE_ROOT)) WHEEL_FOLDER=$(abspath $(DIST)) \
		$(TEST_PYTHON) -m pytest -q tests/install -m wheel $(PYTEST_FLAGS)
