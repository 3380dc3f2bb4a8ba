{{ check_layer('tables', after=[
    'int_area_levels', 'int_arriaga_by_age', 'int_cause_faults', 'int_cause_warnings', 'int_deaths_without_tables',
    'int_input_warnings', 'int_low_counts', 'int_month_warnings', 'int_standardised_rates',
    'int_cause_cautions', 'int_cause_patterns', 'int_modelled_rates', 'int_reductions',
    'int_official_tables', 'int_prevalence_warnings', 'int_shown_recent_expectancies'
]) }}
