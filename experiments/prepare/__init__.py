"""Turns the public raw data into the vectors of experiments/data."""
