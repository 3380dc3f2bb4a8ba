{{ check_layer('counts', after=[
    'int_abridged_counts', 'int_ancestors', 'int_series_cautions', 'int_total_faults'
]) }}
