.PHONY: libraries
libraries:
