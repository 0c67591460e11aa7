# A station's flood quantiles. If any rule fails, they are not published.
name: flood_quantiles
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: discharge_m3s, min_value: 0}
    meta: {rule: discharge_not_negative}
  - type: expect_column_values_to_be_between
    kwargs: {column: rise_with_return_period, min_value: 0}
    meta: {rule: rises_with_return_period}
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: discharge_m3s, column_B: lower_m3s, or_equal: true, ignore_row_if: either_value_is_missing}
    meta: {rule: above_lower_limit}
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: upper_m3s, column_B: discharge_m3s, or_equal: true, ignore_row_if: either_value_is_missing}
    meta: {rule: below_upper_limit}
