-- Sullivan's method: healthy years at x are the sum of (1 - p) L from x up, over l(x). They need a
-- prevalence at every one of those ages.
with prevalence as (
    select * from {{ ref('int_prevalence') }}
),

table_rows as (
    select
        tables.series_id,
        table_rows.*,
        coalesce(table_rows.age + table_rows.age_width, 200) as age_end
    from {{ ref('int_table_rows') }} as table_rows
    inner join {{ ref('int_built_tables') }} as tables on table_rows.table_id = tables.table_id
    where tables.series_id in (select prevalence.series_id from prevalence)
),

starts as (
    select * from table_rows
    where age in (0, 65)
),

-- A row's L is split where a boundary of the survey falls inside it.
spans as (
    select
        table_rows.table_id,
        table_rows.age,
        prevalence.age as survey_age,
        prevalence.is_acs,
        prevalence.age < 60 and prevalence.age_end > 75 as is_coarse,
        prevalence.prevalence,
        prevalence.prevalence_variance,
        greatest(table_rows.age, prevalence.age) as age_from,
        least(table_rows.age_end, prevalence.age_end) as age_to,
        table_rows.person_years
        * ({{ share_lived_by('table_rows', 'age_to') }} - {{ share_lived_by('table_rows', 'age_from') }}) as years
    from table_rows
    inner join prevalence
        on
            table_rows.series_id = prevalence.series_id
            and table_rows.age < prevalence.age_end
            and table_rows.age_end > prevalence.age
),

-- The error of a prevalence is shared by all the ages of its group.
survey_groups as (
    select
        starts.table_id,
        starts.age,
        spans.is_acs,
        spans.is_coarse,
        spans.survey_age,
        spans.prevalence,
        sum(spans.age_to - spans.age_from) as ages_covered,
        (1 - spans.prevalence) * sum(spans.years) / starts.lx as healthy_years,
        spans.prevalence_variance * (sum(spans.years) / starts.lx) ** 2 as variance
    from starts
    inner join spans on starts.table_id = spans.table_id and starts.age <= spans.age
    group by
        starts.table_id, starts.age, starts.lx,
        spans.survey_age, spans.is_acs, spans.is_coarse, spans.prevalence, spans.prevalence_variance
),

expectancies as (
    select
        table_id,
        age,
        bool_or(is_acs) as is_acs,
        bool_or(is_coarse) as is_coarse,
        -- Ill health rises with age, and is not the lot of most children.
        arg_min(prevalence, survey_age) > 0.5 and arg_min(prevalence, survey_age) >= arg_max(prevalence, survey_age)
            as may_be_healthy,
        sum(healthy_years) as healthy_years,
        if(count(variance) = count(*), sqrt(sum(variance)), null) as se_from_prevalence
    from survey_groups
    group by table_id, age
    having sum(ages_covered) = 200 - age
),

healthy_rows as (
    select
        table_id,
        age,
        sum((1 - prevalence) * years) as healthy,
        sum(healthy) over (partition by table_id order by age desc) - healthy as healthy_above
    from spans
    group by table_id, age
),

-- Chiang's terms for each age, with all the years that a death there costs and with the healthy ones.
terms as (
    select
        table_rows.table_id,
        table_rows.age,
        {{ chiang_term('table_rows', '1', 'table_rows.person_years_above - table_rows.person_years') }} as of_all,
        {{ chiang_term('table_rows', 'healthy_rows.healthy / table_rows.person_years', 'healthy_rows.healthy_above') }}
            as of_healthy
    from table_rows
    inner join healthy_rows on table_rows.table_id = healthy_rows.table_id and table_rows.age = healthy_rows.age
),

-- The terms scale the table's own error, which also holds what its ages have in common.
scales as (
    select
        starts.table_id,
        starts.age,
        sqrt(sum(terms.of_healthy) / sum(terms.of_all)) as scale
    from starts
    inner join terms on starts.table_id = terms.table_id and starts.age <= terms.age
    group by starts.table_id, starts.age
    having count(terms.of_healthy) = count(*) and isfinite(scale)
)

select
    expectancies.* replace (expectancies.age::integer as age),
    starts.ex,
    starts.se_ex * coalesce(scales.scale, expectancies.healthy_years / starts.ex) as se_from_mortality
from expectancies
inner join starts using (table_id, age)
left join scales using (table_id, age)
