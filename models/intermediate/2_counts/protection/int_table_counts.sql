-- The counts that life tables are made from: as registered, or protected in a large protected series.
{{ config(materialized='view') }}

select
    counts.* replace (
        {% for column in ['age_end'] + count_sums().split() %}
            coalesce(protected.{{ column }}, counts.{{ column }}) as {{ column }}{{ ',' if not loop.last }}
        {% endfor %}
    )
from {{ ref('int_counts') }} as counts
left join {{ ref('int_protected_deaths') }} as protected using (measure, series_id, age)
where
    protected.age is not null
    or not (counts.measure like '%deaths' and counts.series_id in (
        select large.series_id from {{ ref('int_protected_deaths') }} as large
    ))
