{{ check_layer('marts', after=[
    'adjustments', 'area_comparisons', 'areas', 'build_info', 'cause_deleted_life_expectancy', 'cause_shares',
    'count_digests', 'coverage',
    'data_quality', 'death_rates', 'decomposition_by_age', 'decomposition_by_cause', 'excess_deaths',
    'gap_changes', 'healthy_life_expectancy', 'inequality', 'leading_causes', 'leading_contributions',
    'life_expectancy', 'life_expectancy_changes', 'life_expectancy_gaps', 'life_tables', 'longevity_measures',
    'mortality_rates', 'nowcasts', 'period_comparisons', 'rankings', 'record_accounts', 'region_members',
    'rolling_life_expectancy', 'trends', 'validation', 'warnings',
    'avoidable_deaths', 'cause_reductions', 'indicators', 'peers', 'scenarios'
]) }}
