-- Files overlap. For each series one source is chosen first: final beats provisional, a later
-- release beats an earlier one, single race beats bridged; but a source that lacks the ages for
-- a table never displaces one that has them. What lost, and any partial year, is set aside.
-- Repeats of a cell then count once. Populations keep one edition per Census vintage.
with staged as (
    select * from {{ ref('stg_deaths') }}
    union all by name
    select * from {{ ref('stg_births') }}
    union all by name
    select * from {{ ref('stg_medicare') }}
    union all by name
    select * from {{ ref('stg_population') }}
),

usable as (
    select
        * replace (
            is_provisional and measure != 'population' as is_provisional,
            case when is_provisional and measure != 'population' then data_as_of end as data_as_of
        ),
        measure != 'population' and coalesce(race_basis = 'bridged', false) as is_bridged,
        coalesce(staged.race_basis = 'bridged', false) as is_bridged_population,
        coalesce(staged.universe = 'civilian', false) as is_civilian,
        staged.is_provisional as is_provisional_population,
        case when staged.is_provisional then staged.data_as_of end as released_on,
        -- Only counts of one edition may be combined. Race basis is no matter for all races.
        concat_ws(
            ' ',
            case when measure = 'population' then coalesce(vintage, year_to) end,
            case
                when population_group = 'all' then 'any'
                when measure = 'population' then coalesce(race_basis, 'any')
                else coalesce(race_basis, 'single')
            end
        ) as edition
    from staged
    where
        not is_partial
        and status != 'not_applicable'
        -- The armed forces are missing from civilian counts at 17-64.
        and (not is_civilian or (age >= 0 and age_end <= 17) or age >= 65)
        -- A missing population is filled from its neighbours only where it has some.
        and (measure != 'population' or (status = 'exact' and age_end > 0) or (age >= 0 and age_end <= 85))
),

sources as (
    select
        measure,
        series_id,
        is_provisional,
        data_as_of,
        is_bridged
    from usable
    group by measure, series_id, is_provisional, data_as_of, is_bridged
    qualify row_number() over (
            partition by measure, series_id
            order by
                bool_or(age = 0) and bool_or(age >= 65 and age_end = 200) desc,
                is_provisional asc,
                data_as_of desc nulls last,
                is_bridged asc
        ) = 1
),

chosen as (
    select
        usable.*,
        hash(usable.measure, usable.series_id, usable.edition) as unit_id
    from usable
    semi join sources
        on
            usable.measure = sources.measure
            and usable.series_id = sources.series_id
            and usable.is_provisional = sources.is_provisional
            and usable.data_as_of is not distinct from sources.data_as_of
            and usable.is_bridged = sources.is_bridged
),

-- Population files of one vintage fill each other's gaps, so they are ranked cell by cell.
ranked_populations as (
    select
        *,
        dense_rank() over (
            partition by unit_id
            order by
                is_civilian asc, is_provisional_population asc, released_on desc nulls last, is_bridged_population asc
        ) as source_rank
    from chosen
    where measure = 'population'
),

exact_populations as (
    select * from ranked_populations
    where status = 'exact' and age >= 0
),

winners as (
    select * from chosen
    where measure != 'population'
    union all by name
    select * from ranked_populations
    where source_rank = 1
    union all by name
    select lesser.* from ranked_populations as lesser
    anti join exact_populations as better
        on
            lesser.unit_id = better.unit_id
            and lesser.source_rank > better.source_rank
            and lesser.age >= better.age
            and lesser.age_end <= better.age_end
    where lesser.source_rank > 1
)

select
    unit_id,
    age,
    age_end,
    any_value(measure) as measure,
    any_value(series_id) as series_id,
    any_value(edition) as edition,
    any_value(year_from) as year_from,
    any_value(year_to) as year_to,
    any_value(area_key) as area_key,
    any_value(sex) as sex,
    any_value(population_group) as population_group,
    max(race_basis) as race_basis,
    max(vintage) as vintage,
    bool_or(is_civilian) as is_civilian,
    bool_or(is_provisional) as is_provisional,
    max(data_as_of) as data_as_of,
    max(lower) as lower,
    min(upper) as upper,
    min(file_id::bigint << 32 | line) as file_and_line
from winners
group by unit_id, age, age_end
