"""The lake: raw archive, declared tables, immutable parts, manifests and the DuckDB warehouse."""
