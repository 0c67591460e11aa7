"""The stages of rain records."""
