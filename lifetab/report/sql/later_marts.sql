-- What stands in for each mart that an older build lacks. Only those of missing marts are run.
create temp view period_comparisons as
select
    *,
    null::double as margin
from life_expectancy_changes
where age = 0;

create temp table gap_changes (
    table_id text, comparison text, from_period text, from_gap double, gap double, change double, margin double,
    is_significant bool
);

create temp table region_members (region_code text, area_code text, area_name text, area_type text);

create temp table area_comparisons (
    table_id text, parent_table_id text, share_of_parent double, age int, parent_ex double, difference double,
    se_difference double, verdict text, incomparable_reason text
);

create temp table inequality (
    grouping text, period text, sex text, population_group text, is_provisional bool, is_synthetic bool,
    first_ex double, last_ex double, slope_index double, slope_index_lower double, slope_index_upper double,
    caution text
);

create temp table trends (table_id text, age int, break_reason text, is_comparable bool);

create temp table healthy_life_expectancy (
    table_id text, age int, healthy_years double, healthy_years_lower double, healthy_years_upper double,
    prevalence_source text, caution text
);

create temp table mortality_rates (
    area_type text, area_code text, year int, period text, sex text, population_group text, is_provisional bool,
    is_synthetic bool, cause_list text, cause text, short_name text, measure text, value double, lower double,
    upper double, deaths bigint, is_count_exact bool, is_reliable bool, reason text, caution text
);

create temp table leading_causes (
    area_type text, area_code text, year int, period text, sex text, population_group text, is_provisional bool,
    is_synthetic bool, age_band text, age int, rank int, short_name text, deaths bigint, is_count_exact bool,
    percent double, caution text
);

create temp table rolling_life_expectancy (
    area_type text, area_code text, sex text, population_group text, is_provisional bool, is_synthetic bool,
    end_month date, ex double, ex_lower double, ex_upper double, completeness double, is_population_projected bool,
    caution text
);

create temp table nowcasts (
    area_type text, area_code text, sex text, population_group text, is_provisional bool, is_synthetic bool,
    year int, through_month int, data_as_of date, ex double, ex_lower double, ex_upper double, change double,
    change_lower double, change_upper double, is_population_projected bool, caution text
);

create temp table excess_deaths (
    area_type text, area_code text, sex text, population_group text, is_provisional bool, is_synthetic bool,
    year int, month int, through_month int, age_band text, observed double, expected double, expected_lower double,
    expected_upper double, excess double, percent double, completeness double, baseline text, caution text
);
