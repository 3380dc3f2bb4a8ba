-- Summaries of the ages at death. For the median, deaths are spread evenly over an age group; the
-- open group is given twice its life expectancy as a width. Those who die in the open group have
-- e / (1 + 0.08 e) years left on average, nearly exact if its death rate rises by 10% a year.
with tables as (
    select * from {{ ref('int_disclosure_gate') }}
),

table_rows as (
    select * from {{ ref('life_tables') }}
),

by_age as (
    select
        table_id,
        age,
        age_width,
        lx,
        dx,
        lx - dx as next_lx,
        (person_years_above - person_years) / next_lx as next_ex,
        -- The share of the group that those who die in it live.
        (person_years / age_width - next_lx) / dx as lived_share,
        case
            when age_width is null then ex / (1 + 0.08 * ex)
            when dx = 0 then 0
            else (1 - lived_share) * ex + lived_share * next_ex
        end as years_lost_by_a_death,
        case
            when lx >= 50000 and next_lx < 50000
                then age + coalesce(age_width, 2 * ex) * (lx - 50000) / dx
        end as median_age
    from table_rows
),

measures as (
    select
        table_id,
        max(median_age) as median_age_at_death,
        bool_or(age_width is null and lx > 50000) as is_median_extrapolated,
        sum(dx * years_lost_by_a_death) / 100000 as lifespan_disparity,
        1 - max(lx) filter (where age = 65) / max(lx) filter (where age = 25)
            as probability_of_dying_25_65
    from by_age
    group by table_id
)

select
    {{ table_keys('tables') }},
    measures.median_age_at_death,
    measures.is_median_extrapolated,
    measures.lifespan_disparity,
    measures.probability_of_dying_25_65,
    tables.caution
from tables
inner join measures using (table_id)
