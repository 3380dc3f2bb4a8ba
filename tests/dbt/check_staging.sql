{{ check_layer('staging', after=[
    'stg_areas', 'stg_attributes', 'stg_classification_ratios', 'stg_counts', 'stg_expectation_results',
    'stg_files', 'stg_notices', 'stg_official_tables', 'stg_prevalence', 'stg_record_accounts', 'stg_regions',
    'stg_run', 'stg_scenarios', 'stg_secret'
]) }}
