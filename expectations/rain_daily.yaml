# A station's daily rain. If any rule fails, its totals are not published.
name: rain_daily
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: depth_mm, min_value: 0}
    meta: {rule: depth_not_negative}
  - type: expect_column_values_to_be_between
    kwargs: {column: coverage, min_value: 0, max_value: 1}
    meta: {rule: coverage_is_a_share}
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: upper_mm, column_B: lower_mm, or_equal: true, ignore_row_if: either_value_is_missing}
    meta: {rule: limits_in_order}
