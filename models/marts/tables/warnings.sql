-- Notices from reading and reconciling the files, deaths that found no use, and results that are
-- hard to believe. None holds a small count.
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
        'non_residents' as kind,
        format('{}: Left out {} {}s, as a life table counts the deaths of residents.', file, records_text, outcome)
            as message
    from {{ ref('record_accounts') }}
    where outcome in ('non-resident', 'foreign resident') and records >= {{ setting('min_count') }}
    union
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
