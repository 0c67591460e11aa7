# Maximum depths that were given as such. A fall of 2 % is allowed for rounded intensities.
name: reported_maxima
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: depth_mm, min_value: 0}
    meta: {rule: negative, flag: rejected}
  - type: expect_column_values_to_be_between
    kwargs: {column: world_record_ratio, max_value: {$PARAMETER: world_record_ratio}}
    meta: {rule: world_record, flag: rejected}
  - type: expect_column_values_to_be_between
    kwargs: {column: fall_with_duration, max_value: 0.02}
    meta: {rule: falls_with_duration, flag: rejected}
  - type: expect_column_values_to_be_between
    kwargs: {column: outlier_ratio, max_value: {$PARAMETER: outlier_ratio}}
    meta: {rule: outlier, flag: suspect}
  - type: expect_column_values_to_be_between
    kwargs: {column: siphon_evidence, max_value: {$PARAMETER: siphon_evidence}}
    meta: {rule: siphon, flag: suspect}
