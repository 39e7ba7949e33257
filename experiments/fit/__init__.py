"""Fits the weights of the network that cuts contrast's ranking. `make fit` runs it."""
