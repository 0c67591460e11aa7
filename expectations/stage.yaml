# Reported stage. $PARAMETER names a [checks] setting.
name: stage
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: from_median_m, max_value: {$PARAMETER: stage_range_m}}
    meta: {rule: stage_range, flag: rejected}
