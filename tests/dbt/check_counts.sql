{{ check_layer('counts', after=[
    'int_abridged_counts', 'int_prevalence_faults', 'int_stray_deaths', 'int_total_faults'
]) }}
