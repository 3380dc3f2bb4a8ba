-- Notices from reading and reconciling the files, deaths that found no use, and results that are
-- hard to believe. None holds a count.
with warnings as (
    {% for notes in [
        'stg_notices', 'int_input_warnings', 'int_cause_warnings', 'int_prevalence_warnings',
        'int_deaths_without_tables', 'int_result_warnings', 'int_month_warnings'
    ] %}
        select
            kind,
            message
        from {{ ref(notes) }}
        {{ 'union' if not loop.last }}
    {% endfor %}
)

select
    *,
    {{ has_synthetic_input() }} as is_synthetic
from warnings
