# One series of reported rain. A value that breaks a rule gets its flag; $PARAMETER names a [checks] setting.
name: rain
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: depth_mm, min_value: 0}
    meta: {rule: negative, flag: rejected}
  - type: expect_column_values_to_be_between
    kwargs: {column: world_record_ratio, max_value: {$PARAMETER: world_record_ratio}}
    meta: {rule: world_record, flag: rejected}
  - type: expect_column_values_to_be_between
    kwargs: {column: overlap_min, max_value: 0.5}
    meta: {rule: overlap, flag: rejected}
  - type: expect_column_values_to_be_between
    kwargs: {column: equal_in_a_row, max_value: {$PARAMETER: repeated_values}, strict_max: true}
    meta: {rule: repeated, flag: suspect}
  - type: expect_column_values_to_be_between
    kwargs: {column: outlier_ratio, max_value: {$PARAMETER: outlier_ratio}}
    meta: {rule: outlier, flag: suspect}
  - type: expect_column_values_to_be_between
    kwargs: {column: dry_spell_days, max_value: {$PARAMETER: dry_spell_days}, strict_max: true}
    meta: {rule: dry_spell, flag: suspect}
  - type: expect_column_values_to_be_between
    kwargs: {column: copy_evidence, max_value: {$PARAMETER: copy_evidence}}
    meta: {rule: copied, flag: suspect}
  - type: expect_column_values_to_be_between
    kwargs: {column: unit_ratio, max_value: {$PARAMETER: unit_ratio}}
    meta: {rule: unit_change, flag: suspect}
  - type: expect_column_values_to_be_between
    kwargs: {column: resolution_ratio, max_value: {$PARAMETER: resolution_ratio}, strict_max: true}
    meta: {rule: resolution_change, flag: suspect}
  - type: expect_column_values_to_be_between
    kwargs: {column: siphon_evidence, max_value: {$PARAMETER: siphon_evidence}}
    meta: {rule: siphon, flag: suspect}
