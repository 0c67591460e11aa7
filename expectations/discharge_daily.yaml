# A station's daily discharge. If any rule fails, it is not published.
name: discharge_daily
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: discharge_m3s, min_value: 0, max_value: 400000}
    meta: {rule: discharge_possible}
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: upper_m3s, column_B: lower_m3s, or_equal: true, ignore_row_if: either_value_is_missing}
    meta: {rule: limits_in_order}
