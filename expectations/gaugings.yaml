# Gaugings. $PARAMETER names a [river_checks] setting.
name: gaugings
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: discharge_m3s, min_value: 0}
    meta: {rule: negative, flag: rejected}
  - type: expect_column_values_to_be_between
    kwargs: {column: from_median_m, max_value: {$PARAMETER: stage_range_m}}
    meta: {rule: stage_range, flag: rejected}
