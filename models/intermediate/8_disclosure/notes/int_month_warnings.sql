-- Months that were left out or gave no result, and what would help.
with given as (
    select
        timeline_id,
        max(year * 12 + month) filter (where not is_partial) as last_whole,
        max(year) as last_year
    from {{ ref('int_monthly_releases') }}
    group by timeline_id
    -- Protected months that no published year goes with may be those of a single death.
    having
        count(cell_key) = 0
        or timeline_id in (
            select {{ timeline_id('series') }} from {{ ref('int_series') }} as series
            where series.deaths is not null or series.is_partial
        )
),

months as (
    select
        *,
        make_date(year, month, 1) as first_day
    from {{ ref('int_usable_months') }}
),

recent as (
    select * from {{ ref('int_recent_expectancies') }}
),

nowcasts as (
    select * from recent
    where kind = 'nowcast'
),

tabled as (
    select * from {{ ref('int_timeline_years') }}
    where table_id is not null
),

latest as (
    select
        timeline_id,
        max(year) filter (where is_by_age and skip_code is null) as year,
        max(year * 12 + month) filter (where is_by_age) as last_by_age,
        bool_or(skip_code is null) as is_usable
    from months
    semi join tabled using (timeline_id)
    group by timeline_id
),

gaps as (
    select
        timeline_id,
        lag(first_day) over (partition by timeline_id order by first_day) + interval '1 month' as due
    from months
    where is_by_age
    qualify first_day > due and year = year(due)
),

incomplete as (
    select
        timeline_id,
        strftime(first_day, '%B %Y') as period
    from months
    where skip_code = 'incomplete'
    union all
    select
        timeline_id,
        last_year::text as period
    from given
    where coalesce(last_whole, 0) <= last_year * 12
),

-- In `words`, the braces stand for the areas.
affected as (
    select
        timeline_id,
        'months_incomplete' as kind,
        'The deaths of ' || period || ' are too incomplete to correct, and are left out for {}.' as words
    from incomplete
    union
    select
        timeline_id,
        'months_withheld' as kind,
        'The months of ' || year || ' are left out for {}, as that year''s table is withheld.' as words
    from months
    where skip_code = 'withheld'
    union
    select
        timeline_id,
        'months_stopped' as kind,
        'Reporting has plainly stopped in or within {}: from ' || strftime(make_date(year, stop_month, 1), '%B %Y')
        || ' there are too few deaths to believe. The rest of that year is left out, and a yearly table of those '
        || 'counts is too high. Add a later export.' as words
    from months
    where stop_month is not null
    union
    select
        timeline_id,
        'months_missing' as kind,
        strftime(due, '%B %Y')
        || ' is missing by age for {}, so the eleven months after it give no life expectancy. Add it.' as words
    from gaps
    union
    select
        timeline_id,
        'months_without_table' as kind,
        'Months of {} give no result, as no single year has an abridged table. '
        || 'The coverage mart says what one needs.' as words
    from given
    anti join tabled using (timeline_id)
    union
    select
        timeline_id,
        'months_without_ages' as kind,
        'The latest months of {} give no life expectancy, which needs every age, in groups of at most 15 '
        || 'years up to 75 or later. A total for all ages gives excess deaths only.' as words
    from given
    semi join tabled using (timeline_id)
    left join latest using (timeline_id)
    where given.last_whole > coalesce(latest.last_by_age, 0)
    union
    select
        timeline_id,
        'no_nowcast' as kind,
        'There is no nowcast of ' || year || ' for {}. One needs every month from January, all deaths of the year '
        || 'before, and a table and a population at most three years old.' as words
    from latest
    anti join tabled using (timeline_id, year)
    anti join nowcasts using (timeline_id, year)
    where year is not null
    union
    select
        timeline_id,
        'no_baseline' as kind,
        'There are no excess deaths for {}, which need deaths and population by age in three baseline '
        || 'years, and months from the first of them on. Add those years, or set excess_baseline.' as words
    from latest
    anti join {{ ref('int_excess_deaths') }} using (timeline_id)
    where is_usable
    union
    select
        timeline_id,
        'population_projected' as kind,
        'The population of ' || year || ' is projected for the months of {}, which widens their intervals. Add that '
        || 'year''s Census estimates once they are out.' as words
    from recent
    where is_population_projected and (kind = 'nowcast' or month = 12)
    union
    select
        timeline_id,
        'delay_not_measured' as kind,
        'Late deaths in {} are allowed for with the shipped factors. Keep this export beside the next '
        || 'one, and they will be measured.' as words
    from {{ ref('int_completeness') }}
    semi join latest using (timeline_id)
    where completeness < 0.995
    group by timeline_id
    having not bool_or(is_measured)
),

-- An area is named once, and with a sex or group only if the whole of it is not affected.
labelled as (
    select
        *,
        regexp_extract(timeline_id, '^(.*?)_(total|male|female)_(.*)$', ['area_key', 'sex', 'people']) as parts
    from affected
),

by_area as (
    select
        labelled.kind,
        labelled.words,
        min(areas.area_name || coalesce(
            ' (' || nullif(concat_ws(', ', nullif((parts).sex, 'total'), nullif((parts).people, 'all')), '') || ')', ''
        )) as name
    from labelled
    inner join {{ ref('int_areas') }} as areas on (labelled.parts).area_key = areas.area_key
    group by labelled.kind, labelled.words, areas.area_key
)

select
    kind,
    format(
        words,
        array_to_string(list(name order by name)[:3], '; ')
        || if(count(*) > 3, format(' and {:,} more', count(*) - 3), '')
    ) as message
from by_area
group by kind, words
