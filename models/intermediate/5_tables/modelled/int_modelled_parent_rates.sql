-- The rate that each age group of a modelled table starts from: that of the nearest area that holds
-- it and has every count, or else that of all like areas together. The standard schedule divides
-- the parent's groups where they are wider, and steadies each rate as five more deaths would.
with counts as (
    select * from {{ ref('int_modelled_counts') }}
),

series as (
    select
        *,
        coalesce(ancestor_series_id, peers_id) as parent_id
    from {{ ref('int_series') }}
    semi join counts using (series_id)
),

wanted as (
    select distinct
        series.parent_id,
        series.sex,
        counts.age,
        counts.age_end
    from counts
    inner join series using (series_id)
),

parent_counts as (
    select
        series_id as parent_id,
        age,
        coalesce(age + age_width, 200) as age_end,
        deaths * certainty as deaths,
        population * certainty as population
    from {{ ref('int_abridged_counts') }}
    where series_id in (select wanted.parent_id from wanted)
    union all
    select
        series.parent_id,
        counts.age,
        counts.age_end,
        sum(counts.deaths) as deaths,
        sum(counts.population) as population
    from counts
    inner join series using (series_id)
    where series.ancestor_series_id is null
    group by all
),

parents as (
    select distinct
        parent_id,
        sex
    from wanted
),

parent_groups as (
    select * from parent_counts
    inner join parents using (parent_id)
    where population > 0
),

{{ standard_ages('standard') }},

{{ with_standard('known', 'parent_groups', 'standard') }},

{{ with_standard('spans', 'wanted', 'standard') }},

levels as (
    select
        parent_id,
        (sum(deaths) + 1) / (sum(population * (alive_from - alive_to) / (years_from - years_to)) + 1) as level
    from known
    group by parent_id
),

shared as (
    select
        spans.parent_id,
        spans.age,
        spans.age_end,
        (spans.alive_from - spans.alive_to) / (spans.years_from - spans.years_to) as standard_rate,
        coalesce(sum(
            known.deaths * (least(spans.alive_from, known.alive_from) - greatest(spans.alive_to, known.alive_to))
            / (known.alive_from - known.alive_to)
        ), 0) + 5 as deaths,
        coalesce(sum(
            known.population * (least(spans.years_from, known.years_from) - greatest(spans.years_to, known.years_to))
            / (known.years_from - known.years_to)
        ), 0) as population
    from spans
    left join known on spans.parent_id = known.parent_id and spans.age < known.age_end and spans.age_end > known.age
    group by all
)

select
    shared.parent_id,
    shared.age,
    shared.age_end,
    shared.deaths / (shared.population + 5 / (shared.standard_rate * levels.level)) as parent_rate,
    1 / shared.deaths as parent_variance
from shared
inner join levels using (parent_id)
