-- A year whose count is that of its twelve months, of which some hold far fewer deaths than the median one.
with releases as (
    select
        series_id,
        month,
        sum(value) as deaths
    from {{ ref('int_summed_counts') }}
    where month > 0 and cause_list = 'all' and not is_partial
    group by series_id, month, edition, is_by_age
),

months as (
    select
        series_id,
        max(deaths) as counted,
        median(counted) over (partition by series_id) as usual
    from releases
    group by series_id, month
),

years as (
    select
        series_id,
        sum(counted) as counted,
        sum(usual - months.counted) filter (where {{ beyond_chance('months.counted', '(0.7 * usual)') }} = -1)
            as lacking
    from months
    group by series_id
    having count(*) = 12
)

select
    series_id,
    'months' as kind,
    false as is_wrong,
    {{ years_for_rates('years.counted / (years.counted + years.lacking)') }} as years,
    'some of its months hold far fewer deaths than the others, so the year may lack some' as finding
from years
inner join {{ ref('int_table_counts') }} as counts using (series_id)
where counts.measure = 'deaths'
group by series_id, years.counted, years.lacking
having years.lacking > 0.025 * years.counted and sum(counts.value) < years.counted + years.lacking / 2
