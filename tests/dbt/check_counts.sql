{{ check_layer('counts', after=[
    'int_abridged_counts', 'int_total_faults'
]) }}
