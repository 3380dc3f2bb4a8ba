-- Deaths by cause from one release, for each series and list of causes. They must match the series'
-- deaths from all causes, if any, in race basis and in being provisional. Age -1 is age not stated.
with observations as (
    select
        *,
        coalesce(race_basis, '') as basis,
        coalesce(if(is_provisional, data_as_of, null), date '1900-01-01') as released_on
    from {{ ref('stg_cause_deaths') }}
    where (age >= 0 or age_end = 0) and not is_partial and status != 'not_applicable'
),

series as (
    select * from {{ ref('int_series') }}
),

sources as (
    select distinct
        observations.series_id,
        observations.cause_list,
        observations.is_provisional,
        observations.basis,
        observations.released_on,
        observations.race_basis = series.race_basis as is_same_basis,
        observations.released_on = series.data_as_of as is_same_release
    from observations
    left join series on observations.series_id = series.series_id and series.deaths is not null
    where
        coalesce(observations.is_provisional = series.is_provisional, true)
        and (observations.population_group = 'all' or coalesce(is_same_basis, true))
),

-- Counts of an unstated race basis join whichever basis wins.
chosen_sources as (
    select * from sources
    window
        best as (
            partition by series_id, cause_list
            order by is_provisional asc, is_same_release desc, released_on desc, is_same_basis desc, basis desc
        )
    qualify
        is_provisional = first_value(is_provisional) over best
        and released_on = first_value(released_on) over best
        and basis in ('', first_value(basis) over best)
)

select
    observations.series_id,
    {{ period('observations.year_from', 'observations.year_to') }} as period,
    observations.year_to,
    observations.is_provisional,
    observations.sex,
    observations.cause_list,
    observations.cause,
    observations.age,
    observations.age_end,
    max(observations.lower) as lower,
    min(observations.upper) as upper,
    max(observations.race_basis) as race_basis,
    max({{ cell_key('observations', 'series_id, cause, age, age_end', 'observations.cell_key') }}) as cell_key,
    min(observations.file_id) as file_id,
    arg_min(observations.line, (observations.file_id, observations.line)) as line
from observations
semi join chosen_sources using (series_id, cause_list, is_provisional, basis, released_on)
group by all
