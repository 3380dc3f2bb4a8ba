{{ check_layer('tables', after=[
    'int_disclosure_gate', 'int_cause_faults'
]) }}
