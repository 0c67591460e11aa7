"""A simulated basin, written as raw files, with the truth to score against."""
