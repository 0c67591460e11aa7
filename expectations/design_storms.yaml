# A station's design storms. If any rule fails, they are not published.
name: design_storms
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: depth_mm, min_value: 0}
    meta: {rule: depth_not_negative}
  - type: expect_column_values_to_be_between
    kwargs: {column: total_error_mm, min_value: -0.01, max_value: 0.01}
    meta: {rule: sums_to_design_depth}
