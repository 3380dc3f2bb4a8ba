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
        union
    {% endfor %}
    select
        'not_for_publication' as kind,
        'NOT FOR PUBLICATION: confidential counts were left exact, by the setting disclosure: standard.' as message
    from {{ ref('int_protected_files') }}
    where is_confidential and not is_protected
)

select
    *,
    {{ has_synthetic_input() }} as is_synthetic
from warnings
