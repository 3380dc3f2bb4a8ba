-- Results that are possible but hard to believe, and the limitations that the modelled tables share.
with tables as (
    select
        *,
        format('{}, {}, sex {}, group {}', area_name, period, sex, population_group) as label,
        person_years / (year_to - year_from + 1) >= 250000 as is_large
    from {{ ref('int_built_tables') }}
    where is_preferred
),

changes as (
    select
        pairs.to_table_id as table_id,
        pairs.from_period,
        earlier.ex_at_birth as from_ex
    from {{ ref('int_table_pairs') }} as pairs
    inner join {{ ref('int_built_tables') }} as earlier on pairs.from_table_id = earlier.table_id
    where pairs.change_kind = 'previous_year'
)

select
    'implausible_life_expectancy' as kind,
    format(
        '{}: life expectancy at birth is {:.1f} years, outside the usual 50 to 95. '
        || 'Check that the deaths and the population cover the same people and years.',
        label, ex_at_birth
    ) as message
from tables
where ex_at_birth not between 50 and 95
union all
select
    'implausible_change' as kind,
    format(
        '{}: life expectancy at birth moved by {:+.1f} years since {}, which is rare in so large a population. '
        || 'Check that both years hold all their deaths.',
        tables.label, tables.ex_at_birth - changes.from_ex, changes.from_period
    ) as message
from tables
inner join changes using (table_id)
where abs(tables.ex_at_birth - changes.from_ex) > 5 and tables.is_large
union all
select
    kind,
    format('This holds for each of {:,} modelled tables, and their intervals allow for it. {}', count(*), caution)
        as message
from {{ ref('int_cautions') }}
where is_shared
group by kind, caution
