-- Bridged-race and single-race counts of a group never meet in one series. Of a series that has
-- deaths on both, take the basis whose deaths and population make more tables, else single race.
with counts as (
    select * from {{ ref('int_period_counts') }}
    where measure in ('deaths', 'population') and age >= 0 and edition != 'any' and {{ is_for_tables() }}
),

{{ regroup('shared', 'counts', ['series_id', 'edition'], ['imputed'], members='2') }},

grids as (
    select
        series_id,
        edition,
        sum(age_end - age) = 200 and bool_and({{ is_narrow('age', 'age_end') }}) as makes_table,
        makes_table and count_if(age % 5 = 0 and age <= 85) = 18 and bool_or(age = 1) as makes_complete_table
    from shared
    group by series_id, edition
),

bases as (
    select
        series_id,
        edition,
        {% for measure in ['deaths', 'population'] %}
            coalesce(sum(age_end - age) filter (where measure = '{{ measure }}'), 0) as {{ measure }}_years,
        {% endfor %}
        sum(imputed) filter (where measure = 'deaths')
        > {{ setting('max_imputed_share') }} * sum(value) filter (where measure = 'deaths') as is_too_imputed,
        max(age_end) filter (where measure = 'population') as population_end
    from counts
    group by series_id, edition
)

select
    series_id,
    edition,
    row_number() over (
        partition by series_id
        order by
            bases.deaths_years > 0 desc,
            grids.makes_table is true desc,
            bases.is_too_imputed is true asc,
            grids.makes_complete_table is true desc,
            edition = 'single' desc
    ) = 1 as is_chosen,
    case
        when bases.deaths_years = 0 then null
        when bases.deaths_years < 200 then 'deaths at some ages'
        when bases.population_end < 200 then 'its population at ' || bases.population_end || '+'
        when bases.population_years < 200 then 'its population at some or all ages'
        when bases.is_too_imputed then 'enough counts that are not hidden'
        else 'five-year age groups'
    end as lack
from bases
left join grids using (series_id, edition)
