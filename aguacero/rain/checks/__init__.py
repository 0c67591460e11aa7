"""The quantities that the rain suites test, one column each. Thresholds belong to the suites."""
