"""Frequency analysis: L-moments, distributions, limits, change points and regions."""
