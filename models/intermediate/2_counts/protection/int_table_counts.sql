-- The counts that life tables are made from: as registered, or protected in a large protected series.
{{ config(materialized='view') }}

select
    counts.* replace (
        {% for column in count_sums().split() %}
            coalesce(protected.{{ column }}, counts.{{ column }}) as {{ column }}{{ ',' if not loop.last }}
        {% endfor %}
    )
from {{ ref('int_counts') }} as counts
left join {{ ref('int_protected_deaths') }} as protected using (measure, series_id, age)
