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
    select * from {{ ref('int_usable_months') }}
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
        make_date(year, month, 1) as first_day,
        lag(first_day) over (partition by timeline_id order by first_day) + interval '1 month' as due
    from months
    where is_by_age
    qualify first_day > due and year = year(due)
),

affected as (
    select
        timeline_id,
        'months_' || skip_code as kind,
        if(skip_code = 'withheld', year::text, strftime(make_date(year, month, 1), '%B %Y')) as detail
    from months
    where skip_code in ('withheld', 'incomplete')
    union
    select
        timeline_id,
        'months_incomplete' as kind,
        last_year::text as detail
    from given
    where coalesce(last_whole, 0) <= last_year * 12
    union
    select
        timeline_id,
        'months_stopped' as kind,
        strftime(make_date(year, stop_month, 1), '%B %Y') as detail
    from months
    where stop_month is not null
    union
    select
        timeline_id,
        'months_missing' as kind,
        strftime(due, '%B %Y') as detail
    from gaps
    union
    select
        timeline_id,
        'months_without_table' as kind,
        null as detail
    from given
    anti join tabled using (timeline_id)
    union
    select
        timeline_id,
        'months_without_ages' as kind,
        null as detail
    from given
    semi join tabled using (timeline_id)
    left join latest using (timeline_id)
    where given.last_whole > coalesce(latest.last_by_age, 0)
    union
    select
        timeline_id,
        'no_nowcast' as kind,
        year::text as detail
    from latest
    anti join tabled using (timeline_id, year)
    anti join nowcasts using (timeline_id, year)
    where year is not null
    union
    select
        timeline_id,
        'no_baseline' as kind,
        null as detail
    from latest
    anti join {{ ref('int_excess_deaths') }} using (timeline_id)
    where is_usable
    union
    select
        timeline_id,
        'population_projected' as kind,
        year::text as detail
    from recent
    where is_population_projected and (kind = 'nowcast' or month = 12)
    union
    select
        timeline_id,
        'delay_not_measured' as kind,
        null as detail
    from {{ ref('int_completeness') }}
    semi join latest using (timeline_id)
    where completeness < 0.995
    group by timeline_id
    having not bool_or(is_measured)
),

-- An area is named once, and with a sex or group only if the whole of it is not affected.
labelled as (
    select
        affected.kind,
        affected.detail,
        regexp_extract(affected.timeline_id, '^(.*?)_(total|male|female)_(.*)$', ['area_key', 'sex', 'people']) as parts
    from affected
),

by_area as (
    select
        labelled.kind,
        labelled.detail,
        min(areas.area_name || coalesce(
            ' (' || nullif(concat_ws(', ', nullif((parts).sex, 'total'), nullif((parts).people, 'all')), '') || ')', ''
        )) as name
    from labelled
    inner join {{ ref('int_areas') }} as areas on (labelled.parts).area_key = areas.area_key
    group by labelled.kind, labelled.detail, areas.area_key
),

named as (
    select
        kind,
        detail,
        count(*) as area_count,
        list(name order by name) as names
    from by_area
    group by all
),

scoped as (
    select
        *,
        array_to_string(names[:3], '; ') || if(area_count > 3, format(' and {:,} more', area_count - 3), '') as scope
    from named
)

select
    kind,
    case kind
        when 'months_incomplete'
            then format('The deaths of {} are too incomplete to correct, and are left out for {}.', detail, scope)
        when 'months_stopped'
            then format(
                    'Reporting has plainly stopped in or within {}: from {} there are too few deaths to believe. The '
                    || 'rest of that year is left out, and a yearly table of those counts is too high. Add a later '
                    || 'export.', scope, detail
                )
        when 'months_missing'
            then format(
                    '{} is missing by age for {}, so the eleven months after it give no life expectancy. Add it.',
                    detail, scope
                )
        when 'months_withheld'
            then format('The months of {} are left out for {}, as that year''s table is withheld.', detail, scope)
        when 'months_without_table'
            then format(
                    'Months of {} give no result, as no single year has an abridged table. '
                    || 'The coverage mart says what one needs.', scope
                )
        when 'months_without_ages'
            then format(
                    'The latest months of {} give no life expectancy, which needs every age, in groups of at most 15 '
                    || 'years up to 75 or later. A total for all ages gives excess deaths only.', scope
                )
        when 'no_nowcast'
            then format(
                    'There is no nowcast of {} for {}. One needs every month from January, all deaths of the year '
                    || 'before, and a table and a population at most three years old.', detail, scope
                )
        when 'no_baseline'
            then format(
                    'There are no excess deaths for {}, which need deaths and population by age in three baseline '
                    || 'years, and months from the first of them on. Add those years, or set excess_baseline.', scope
                )
        when 'population_projected'
            then format(
                    'The population of {} is projected for the months of {}, which widens their intervals. Add that '
                    || 'year''s Census estimates once they are out.', detail, scope
                )
        when 'delay_not_measured'
            then format(
                    'Late deaths in {} are allowed for with the shipped factors. Keep this export beside the next '
                    || 'one, and they will be measured.', scope
                )
    end as message
from scoped
