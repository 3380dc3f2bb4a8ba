-- Months that were left out or gave no result, and what would help.
with given as (
    select distinct timeline_id from {{ ref('int_monthly_releases') }}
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
        max(year * 12 + month) as last_month,
        max(year * 12 + month) filter (where is_by_age) as last_by_age,
        max(year) filter (where is_by_age) as year
    from months
    semi join tabled using (timeline_id)
    where skip_code is null
    group by timeline_id
),

affected as (
    select
        timeline_id,
        'months_' || skip_code as kind,
        if(skip_code = 'withheld', year::text, strftime(make_date(year, coalesce(stop_month, month), 1), '%B %Y'))
            as detail
    from months
    where skip_code is not null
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
    from latest
    where last_month > coalesce(last_by_age, 0) and timeline_id not in (
            select months.timeline_id from months
            where months.is_by_age and months.skip_code is not null and months.year * 12 + months.month > last_by_age
        )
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

named as (
    select
        affected.kind,
        affected.detail,
        count(distinct areas.area_key) as area_count,
        list_sort(list_distinct(list(areas.area_name))) as names
    from affected
    inner join {{ ref('int_areas') }} as areas
        on regexp_replace(affected.timeline_id, '_(total|male|female)_.*', '') = areas.area_key
    group by all
),

scoped as (
    select
        *,
        array_to_string(names[:3], ', ') || if(area_count > 3, format(' and {:,} more', area_count - 3), '') as scope
    from named
)

select
    kind,
    case kind
        when 'months_incomplete'
            then format('The deaths of {} are too incomplete to correct, and are left out for {}.', detail, scope)
        when 'months_stopped'
            then format(
                    'Reporting has plainly stopped in {}: from {} there are too few deaths to believe, and the rest '
                    || 'of that year is left out. Add a later export.', scope, detail
                )
        when 'months_withheld'
            then format('The months of {} are left out for {}, as that year''s table is withheld.', detail, scope)
        when 'months_without_table'
            then format(
                    'Months of {} give no result, as no single year has an abridged table for that area, sex and '
                    || 'group. The coverage mart says what one needs.', scope
                )
        when 'months_without_ages'
            then format(
                    'The latest months of {} give excess deaths but no life expectancy, which needs every age group. '
                    || 'Export them by age too.', scope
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
