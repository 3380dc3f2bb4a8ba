-- The protected deaths of each protected series: in all, at its oldest ages and of unstated age, each null
-- if hidden. A series is large if the noise in its age groups, or the estimate of a hidden one, moves its
-- life expectancy by under a third of its standard error. That is judged from its population and protected total.
with cells as (
    select
        *,
        age >= least(85, max(age) over (partition by series_id)) as is_oldest
    from {{ ref('int_protected_cells') }}
    where measure = 'deaths'
    union all by name
    -- Part of a year makes no table, but its rows too would say that someone died. Records give both
    -- sexes together only if one of them has no sex.
    select
        series_id,
        value as deaths,
        cell_key
    from {{ yearly_counts(['deaths']) }}
    anti join {{ ref('int_protected_cells') }} using (series_id)
    inner join {{ ref('stg_files') }} as files using (file_id)
    where is_partial and {{ is_protected('series_id') }} and not (sex = 'total' and files.is_records)
),

{% set parts = {'deaths': 'true', 'oldest_deaths': 'is_oldest', 'unstated_deaths': 'age < 0'} %}
sums as (
    select
        {% for name, condition in parts.items() %}
            sum(deaths) filter (where {{ condition }}) as true_{{ name }},
            sum(cell_key) filter (where {{ condition }}) as key_of_{{ name }},
        {% endfor %}
        series_id,
        sum(expected) as all_expected
    from cells
    group by series_id
),

totals as (
    select
        series_id,
        {% for name in parts %}
            {{ protected('true_' ~ name, 'key_of_' ~ name, "series_id || 'allall'") }} as {{ name }},
        {% endfor %}
        deaths / nullif(all_expected, 0) as level
    from sums
    cross join {{ protection_rules() }}
),

errors as (
    select
        series_id,
        sum(pow(cells.years, 2) * totals.level * cells.expected) as from_chance,
        sum(pow(cells.years, 2) * least(
            totals.level * cells.expected,
            if(totals.level * cells.expected < {{ setting('min_count') }} - 5, null, {{ noise_variance() }})
        )) as from_noise
    from cells
    inner join totals using (series_id)
    where totals.level is not null and cells.years is not null
    group by series_id
)

select
    totals.* exclude (level),
    coalesce(9 * errors.from_noise < errors.from_chance, false) as is_large
from totals
left join errors using (series_id)
