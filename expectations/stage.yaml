# Reported stage, after its corrections. $PARAMETER names a [river_checks] setting.
name: stage
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: from_median_m, max_value: {$PARAMETER: stage_range_m}}
    meta: {rule: stage_range, flag: rejected}
  - type: expect_column_values_to_be_between
    kwargs: {column: spike_m, max_value: {$PARAMETER: spike_m}}
    meta: {rule: spike, flag: rejected}
  - type: expect_column_values_to_be_between
    kwargs: {column: lone_reading_m, max_value: {$PARAMETER: spike_m}}
    meta: {rule: lone_reading, flag: suspect}
  - type: expect_column_values_to_be_between
    kwargs: {column: rise_m_h, max_value: {$PARAMETER: rise_m_h}}
    meta: {rule: fast_rise, flag: suspect}
  - type: expect_column_values_to_be_between
    kwargs: {column: fall_m_h, max_value: {$PARAMETER: fall_m_h}}
    meta: {rule: fast_fall, flag: suspect}
  - type: expect_column_values_to_be_between
    kwargs: {column: flat_days, max_value: {$PARAMETER: flat_days}}
    meta: {rule: flat_line, flag: suspect}
  - type: expect_column_values_to_be_between
    kwargs: {column: datum_jump_m, max_value: {$PARAMETER: datum_jump_m}}
    meta: {rule: datum_jump, flag: suspect}
