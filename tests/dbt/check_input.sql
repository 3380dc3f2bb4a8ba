{{ check_layer('input', after=[
    'int_age_group_faults', 'int_auxiliary_faults', 'int_conflict_faults', 'int_deleted_row_faults',
    'int_magnitude_faults'
]) }}
