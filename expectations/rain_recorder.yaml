# A recorder's days beside those of the daily gauge of its station. $PARAMETER names a [checks] setting.
name: rain_recorder
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: recorder_gap, max_value: {$PARAMETER: recorder_gap}}
    meta: {rule: recorder_disagrees, flag: suspect}
