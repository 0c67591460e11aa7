"""Filling gaps in days, months and years from neighbouring stations."""
