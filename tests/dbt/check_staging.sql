{{ check_layer('staging', after=[
    'stg_areas', 'stg_attributes', 'stg_births', 'stg_cause_deaths', 'stg_classification_ratios', 'stg_deaths',
    'stg_expectation_results', 'stg_files', 'stg_medicare', 'stg_monthly_deaths', 'stg_notices',
    'stg_official_tables', 'stg_population', 'stg_prevalence', 'stg_record_accounts', 'stg_regions', 'stg_run',
    'stg_secret'
]) }}
