"""Aguacero's hydrology library: plain functions over arrays and frames."""

__version__ = "0.1.0"
