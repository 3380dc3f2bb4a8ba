-- NCHS's ranking: the rankable causes by number of deaths. Tied causes share a rank, and the next
-- ranks are skipped. Subtotals, finer causes and the residual are never ranked. A small count has no row.
with counts as (
    select
        counts.*,
        if(age_band = 'all', null, bands.age)::integer as age
    from {{ ref('int_band_counts') }} as counts
    inner join {{ ref('age_bands') }} as bands using (age_band)
    left join {{ ref('int_cause_lists') }} as lists using (series_id, cause_list)
    where (age_band = 'all' and lists.is_limited is not true) or bands.standard_weight is not null
),

series as (
    select * from {{ ref('int_rate_series') }}
    where withheld_reason is null
),

-- Death records give every cause. Other files may have been limited to a few.
file_causes as (
    select
        file_id,
        list(distinct cause) as causes
    from {{ ref('stg_counts') }} as given
    semi join {{ ref('stg_files') }} as files on given.file_id = files.file_id and not files.is_records
    where cause_list = 'rankable'
    group by file_id
),

series_files as (
    select distinct
        series_id,
        file_and_line >> 32 as file_id
    from {{ ref('int_cause_counts') }}
    where cause_list = 'rankable'
),

named as (
    select
        series_files.series_id,
        list_unique(flatten(list(file_causes.causes))) as causes
    from series_files
    inner join file_causes on series_files.file_id = file_causes.file_id
    group by series_files.series_id
),

ranked as (
    select
        *,
        rank() over (partition by series_id, age_band order by round(deaths) desc) as rank,
        sum(deaths - imputed) over (partition by series_id, age_band) as known_deaths
    from counts
    where cause_list = 'rankable' and deaths > 0
)

select
    {{ rate_keys('series', 'ranked') }},
    ranked.age_band,
    ranked.age,
    ranked.rank::integer as rank,
    ranked.cause,
    coalesce(short_names.short_name, ranked.cause) as short_name,
    round(ranked.deaths)::bigint as deaths,
    ranked.is_exact and causes.is_undercounted is not true as is_count_exact,
    least(100 * ranked.deaths / nullif(all_causes.deaths, 0), if(all_causes.deaths > 0, 100, null)) as percent,
    nullif(concat_ws(
        ' ',
        series.caution,
        causes.caution,
        {{ imputed_caution('ranked.imputed / ranked.deaths', 'sqrt(ranked.variance) / ranked.deaths') }},
        if(
            named.causes < 26,
            format('Its files give only {} of the 52 rankable causes, and the ranks are among those.', named.causes),
            null
        )
    ), '') as caution,
    ranked.is_protected as is_rounded
from ranked
inner join series on ranked.series_id = series.series_id
left join counts as all_causes
    on
        ranked.series_id = all_causes.series_id
        and ranked.age_band = all_causes.age_band
        and all_causes.cause_list = 'all'
        -- A total that is less than its causes is not of the same deaths.
        and (ranked.is_protected or ranked.known_deaths <= all_causes.deaths + all_causes.imputed + 0.5)
        -- Nor may a percentage suggest what all of a few people died of.
        and (not ranked.is_protected or all_causes.deaths - ranked.deaths >= {{ setting('min_count') }})
left join {{ ref('int_cause_cautions') }} as causes
    on ranked.series_id = causes.series_id and ranked.cause_list = causes.cause_list and ranked.cause = causes.cause
left join named on ranked.series_id = named.series_id
left join {{ ref('cause_short_names') }} as short_names on ranked.cause = short_names.cause
where not ranked.is_small
