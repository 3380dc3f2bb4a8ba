-- Life expectancy at birth and at 65, with a 95% interval. That of a restricted table is rounded, or a search
-- would find the counts that give its every digit. The value at 65 is left out where it says too much of a
-- protected count: as the open age group's own, or as that of a series with under 100 deaths.
with gate as (
    select * from {{ ref('int_disclosure_gate') }}
),

table_rows as (
    select * from {{ ref('int_table_rows') }}
    where age in (0, 65)
),

low_counts as (
    select * from {{ ref('int_low_counts') }}
),

expected_errors as (
    select * from {{ ref('int_expected_errors') }}
),

few_deaths as (
    select series_id from {{ ref('int_protected_series') }}
    where deaths < 100
),

expectancies as (
    select
        table_rows.table_id,
        table_rows.age::integer as age,
        {{ rounded_years('gate.is_restricted', 'table_rows.ex', 'table_rows.se_ex') }} as ex,
        {{ rounded_error('gate.is_restricted', 'table_rows.se_ex') }} as se_ex,
        expected_errors.expected_error::double as expected_error
    from table_rows
    inner join gate on table_rows.table_id = gate.table_id
    left join expected_errors on table_rows.table_id = expected_errors.table_id and table_rows.age = expected_errors.age
    left join low_counts on table_rows.table_id = low_counts.table_id and table_rows.age = low_counts.age
    where
        (table_rows.age_width is not null or low_counts.age is null)
        and not (
            table_rows.age = 65 and gate.is_restricted
            and (table_rows.age_width is null or gate.series_id in (select few_deaths.series_id from few_deaths))
        )
)

select
    {{ table_keys('gate') }},
    expectancies.age,
    expectancies.ex,
    expectancies.se_ex,
    {{ interval_95('ex', 'expectancies.ex', 'expectancies.se_ex') }},
    expectancies.expected_error,
    gate.old_age_method,
    gate.reference_year,
    gate.age_groups,
    gate.race_basis,
    gate.population_vintage,
    gate.is_vintage_corrected,
    gate.is_population_stale,
    gate.data_as_of,
    gate.caution,
    gate.is_corrected
from gate
inner join expectancies using (table_id)
