-- What a user should know before quoting the build: notices from reading and reconciling the
-- files, deaths that found no use, and results that are possible but hard to believe.
with notices as (
    select * from {{ ref('stg_notices') }}
),

input_warnings as (
    select * from {{ ref('int_input_warnings') }}
),

cause_warnings as (
    select * from {{ ref('int_cause_warnings') }}
),

deaths_without_tables as (
    select * from {{ ref('int_deaths_without_tables') }}
),

tables as (
    select
        *,
        format('{}, {}, sex {}, group {}', area_name, period, sex, population_group) as label,
        person_years / (year_to - year_from + 1) >= 250000 as is_large
    from {{ ref('int_published_tables') }}
    where is_preferred
),

life_expectancy as (
    select * from {{ ref('life_expectancy') }}
    where age = 0
),

changes as (
    select * from {{ ref('life_expectancy_changes') }}
    where age = 0 and comparison = 'previous_year'
),

warnings as (
    select
        kind,
        message
    from notices
    union by name
    select * from input_warnings
    union by name
    select * from cause_warnings
    union by name
    select * from deaths_without_tables
    union by name
    select
        'implausible_life_expectancy' as kind,
        format(
            '{}: life expectancy at birth is {:.1f} years, outside the usual 50 to 95. '
            || 'Check that the deaths and the population cover the same people and years.',
            tables.label, life_expectancy.ex
        ) as message
    from life_expectancy
    inner join tables on life_expectancy.table_id = tables.table_id
    where life_expectancy.ex not between 50 and 95
    union by name
    select
        'implausible_change' as kind,
        format(
            '{}: life expectancy at birth moved by {:+.1f} years since {}, which is rare in so large a population. '
            || 'Check that both years hold all their deaths.',
            tables.label, changes.change, changes.from_period
        ) as message
    from changes
    inner join tables on changes.to_table_id = tables.table_id
    where abs(changes.change) > 5 and tables.is_large
)

select
    warnings.kind,
    warnings.message,
    {{ is_synthetic() }} as is_synthetic
from warnings
