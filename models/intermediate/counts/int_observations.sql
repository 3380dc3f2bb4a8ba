-- The counts that can be used, by unit: those that may be reconciled together. One unit holds one
-- release of one edition, since final and provisional counts differ, as do Census vintages and
-- the race bases of a group. Within it, sources that agree are joined and repeats count once. A
-- source that contradicts a better one is a unit of its own, with a `standing` above 0.
with staged as (
    select * from {{ ref('stg_deaths') }}
    union all by name
    select * from {{ ref('stg_births') }}
    union all by name
    select * from {{ ref('stg_medicare') }}
    union all by name
    select * from {{ ref('stg_population') }}
),

labelled as (
    select
        * replace (
            is_provisional and measure != 'population' as is_provisional,
            case when is_provisional and measure != 'population' then data_as_of end as data_as_of
        ),
        coalesce(staged.universe = 'civilian', false) as is_civilian,
        -- Race basis is no matter for all races.
        concat_ws(
            ' ',
            case when measure = 'population' then coalesce(vintage, year_to) end,
            case
                when population_group = 'all' then 'any'
                when measure = 'population' then coalesce(race_basis, 'any')
                else coalesce(race_basis, 'single')
            end
        ) as edition,
        -- The lower the better: residents, revised, final, the later release, single race.
        is_civilian::bigint * 8e6::bigint
        + (staged.universe is distinct from 'intercensal')::bigint * 4e6::bigint
        + if(staged.is_provisional, 2e6::bigint - 2 * coalesce(staged.data_as_of - date '1900-01-01', 0), 0)
        + (race_basis is not distinct from 'bridged')::bigint as source_rank
    from staged
    where
        not is_partial
        and status != 'not_applicable'
        -- The armed forces are missing from civilian counts at 17-64.
        and (not is_civilian or (age >= 0 and age_end <= 17) or age >= 65)
        -- A missing population is filled from its neighbours only where it has some.
        and (measure != 'population' or (status = 'exact' and age_end > 0) or (age >= 0 and age_end <= 85))
),

usable as (
    select
        *,
        hash(measure, series_id, edition, is_provisional, data_as_of) as release_id
    from labelled
),

rivals as (
    select
        release_id,
        source_rank,
        if(measure = 'population', greatest(age, 0), age) as age,
        age_end,
        max(lower) as lower,
        min(upper) as upper
    from usable
    where upper is not null and release_id in (
            select shared.release_id from usable as shared
            group by shared.release_id
            having min(shared.source_rank) < max(shared.source_rank)
        )
    group by all
),

finest as (
    select * from rivals
    qualify lead(age, 1, 200) over (partition by release_id, source_rank order by age asc, age_end desc) >= age_end
),

-- A count is contradicted by another source's counts that lie inside it, or that cross its ends.
contradicted as (
    select
        rivals.release_id,
        greatest(rivals.source_rank, finest.source_rank) as source_rank
    from rivals
    inner join finest
        on
            rivals.release_id = finest.release_id
            and rivals.source_rank != finest.source_rank
            and rivals.age <= finest.age
            and rivals.age_end > finest.age
    where rivals.age < finest.age or rivals.age_end >= finest.age_end
    group by
        rivals.release_id, rivals.source_rank, rivals.age, rivals.age_end, rivals.lower, rivals.upper,
        finest.source_rank
    having
        max(finest.age_end) > rivals.age_end
        or sum(finest.lower) > rivals.upper + 1e-6
        or (sum(finest.age_end - finest.age) = rivals.age_end - rivals.age and sum(finest.upper) < rivals.lower - 1e-6)
),

outsiders as (
    select distinct * from contradicted
),

placed as (
    select
        usable.*,
        coalesce(outsiders.source_rank, 0) as standing
    from usable
    left join outsiders on usable.release_id = outsiders.release_id and usable.source_rank = outsiders.source_rank
)

select
    hash(release_id, standing) as unit_id,
    age,
    age_end,
    any_value(measure) as measure,
    any_value(series_id) as series_id,
    any_value(edition) as edition,
    standing,
    any_value(year_from) as year_from,
    any_value(year_to) as year_to,
    any_value(area_key) as area_key,
    any_value(sex) as sex,
    any_value(population_group) as population_group,
    max(race_basis) as race_basis,
    max(vintage) as vintage,
    coalesce(bool_and(is_civilian) filter (where upper is not null), false) as is_civilian,
    bool_or(is_provisional) as is_provisional,
    max(data_as_of) as data_as_of,
    max(lower) as lower,
    min(upper) as upper,
    -- The line that says most about the count.
    arg_min(file_id::bigint << 32 | line, (coalesce(upper - lower, 1e9), file_id, line)) as file_and_line
from placed
group by release_id, standing, age, age_end
