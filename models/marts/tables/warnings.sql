-- Notices from reading and reconciling the files, deaths that found no use, and results that are
-- hard to believe. None holds a small count.
with at_birth as (
    select
        *,
        format('{}, {}, sex {}, group {}: life expectancy at birth', area_name, period, sex, population_group) as label
    from {{ ref('life_expectancy') }}
    where age = 0 and is_preferred
),

large as (
    select * from {{ ref('int_built_tables') }}
    where person_years / (year_to - year_from + 1) >= 250000
),

warnings as (
    {% for notes in [
        'stg_notices', 'int_input_warnings', 'int_cause_warnings', 'int_prevalence_warnings',
        'int_deaths_without_tables', 'int_month_warnings'
    ] %}
        select
            kind,
            message
        from {{ ref(notes) }}
        union
    {% endfor %}
    select
        'implausible_life_expectancy' as kind,
        format(
            '{} is {:.1f} years, outside the usual 50 to 95. '
            || 'Check that the deaths and the population cover the same people and years.', label, ex
        ) as message
    from at_birth
    where ex not between 50 and 95
    union
    select
        'unused_scenario' as kind,
        format(
            'The scenario "{}" gives no figure. It needs enough deaths from its cause, and deaths and population '
            || 'in five- or ten-year age groups up to 85+, with infants apart if its ages part them.', scenario
        ) as message
    from {{ ref('int_scenarios') }}
    anti join {{ ref('scenarios') }} using (scenario)
    union
    select
        'implausible_change' as kind,
        format(
            '{} moved by {:+.1f} years since {}, which is rare in so large a population. '
            || 'Check that both years hold all their deaths.', at_birth.label, changes.change, changes.from_period
        ) as message
    from {{ ref('life_expectancy_changes') }} as changes
    inner join at_birth on changes.to_table_id = at_birth.table_id and changes.age = at_birth.age
    semi join large on at_birth.table_id = large.table_id
    where changes.comparison = 'previous_year' and abs(changes.change) > 5
    union
    select
        kind,
        format('This holds for each of {:,} modelled tables, and their intervals allow for it. {}', count(*), caution)
            as message
    from {{ ref('int_cautions') }}
    where is_shared
    group by kind, caution
    union
    select
        'non_residents' as kind,
        format('{}: Left out {} {}s, as a life table counts the deaths of residents.', file, records_text, outcome)
            as message
    from {{ ref('record_accounts') }}
    where outcome in ('non-resident', 'foreign resident') and records >= {{ setting('min_count') }}
    union
    select
        'not_for_publication' as kind,
        'NOT FOR PUBLICATION: confidential counts were left exact, by the setting disclosure: standard.' as message
    from {{ ref('int_protected_files') }}
    where is_confidential and not is_protected
)

select
    *,
    {{ has_synthetic_input() }} as is_synthetic
from warnings
