# Reported discharge. The Amazon has never carried 400,000 m3/s.
name: reported_discharge
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: discharge_m3s, min_value: 0}
    meta: {rule: negative, flag: rejected}
  - type: expect_column_values_to_be_between
    kwargs: {column: discharge_m3s, max_value: 400000}
    meta: {rule: world_record, flag: rejected}
  - type: expect_column_values_to_be_between
    kwargs: {column: flood_ratio, max_value: {$PARAMETER: flood_ratio}}
    meta: {rule: flood_outlier, flag: suspect}
