-- Every coarser count is a constraint on the cells inside it: those of its own source and, for a
-- count of both sexes, those of males and females together.
with observations as not materialized (
    select
        source_id,
        age,
        age_end,
        lower,
        upper,
        file_and_line
    from {{ ref('int_observations') }}
    where upper is not null
),

sources as (
    select * from {{ ref('int_sources') }}
    where measure in ('deaths', 'population')
),

cells as not materialized (
    select * from {{ ref('int_cells') }}
),

coarse as (
    select observations.* from observations
    anti join cells
        on
            observations.source_id = cells.source_id
            and observations.age = cells.age
            and observations.age_end = cells.age_end
),

sex_pairs as (
    select
        both_sexes.fit_id,
        both_sexes.source_id,
        one_sex.source_id as cell_source_id
    from sources as both_sexes
    inner join sources as one_sex on both_sexes.fit_id = one_sex.fit_id
    where both_sexes.sex = 'total' and one_sex.sex != 'total' and both_sexes.measure = 'deaths'
),

hidden_by_sex as (
    select distinct
        sex_pairs.source_id,
        cells.age,
        cells.age_end
    from sex_pairs
    inner join cells on sex_pairs.cell_source_id = cells.source_id
    anti join observations
        on
            sex_pairs.source_id = observations.source_id
            and cells.age = observations.age
            and cells.age_end = observations.age_end
    where not cells.is_known
),

-- Where both sexes come in finer ages than one does, their sum over its ages is a count too.
of_both_sexes as (
    select * from observations
    semi join sex_pairs using (source_id)
    union all by name
    select
        wanted.*,
        sum(observations.lower) as lower,
        sum(observations.upper) as upper,
        min(observations.file_and_line) as file_and_line
    from hidden_by_sex as wanted
    inner join cells
        on wanted.source_id = cells.source_id and wanted.age <= cells.age and wanted.age_end >= cells.age_end
    inner join observations
        on
            cells.source_id = observations.source_id
            and cells.age = observations.age
            and cells.age_end = observations.age_end
    group by wanted.source_id, wanted.age, wanted.age_end
    having sum(cells.age_end - cells.age) = wanted.age_end - wanted.age
),

totals as (
    select
        coarse.*,
        sources.fit_id,
        coarse.source_id as cell_source_id,
        1 as sexes
    from coarse
    inner join sources on coarse.source_id = sources.source_id
    union all by name
    select
        of_both_sexes.*,
        sex_pairs.fit_id,
        sex_pairs.cell_source_id,
        2 as sexes
    from of_both_sexes
    inner join sex_pairs on of_both_sexes.source_id = sex_pairs.source_id
),

summed as (
    select
        totals.fit_id,
        totals.source_id,
        totals.age,
        totals.age_end,
        totals.sexes,
        any_value(totals.file_and_line) as file_and_line,
        any_value(totals.lower) - sum(if(cells.is_known, cells.lower, 0)) as total_lower,
        any_value(totals.upper) - sum(if(cells.is_known, cells.lower, 0)) as total_upper,
        list(cells.cell_id) filter (where not cells.is_known) as cell_ids
    from totals
    inner join cells
        on
            totals.cell_source_id = cells.source_id
            and totals.age <= cells.age
            and totals.age_end >= cells.age_end
    group by totals.fit_id, totals.source_id, totals.age, totals.age_end, totals.sexes
    -- Only cells that fill the whole of a total are bound by it. Population has no unstated age.
    having
        sum(cells.age_end - greatest(cells.age, 0))
        = totals.sexes * (totals.age_end - greatest(totals.age, 0))
),

-- A total with no unknown cell is kept, with none, only where it is contradicted.
links as (
    select
        * exclude (cell_ids),
        hash(source_id, age, age_end, sexes) as total_id,
        unnest(coalesce(cell_ids, [null])) as cell_id
    from summed
    where cell_ids is not null or total_lower > 0 or total_upper < 0
)

select
    *,
    -- Totals of one level do not overlap, so they can be fitted at once.
    sexes * 1000 + age_end - age as level
from links
