-- Why the figures of one cause need care, beyond those of its series. Deaths with no known cause are mostly
-- coroners' open cases, so a few lower the external causes, and only many lower the natural ones.
{% set is_unknown = "regexp_matches(cause, '(?i)^(unknown( cause)?|blank|missing|r99)$|pending')" %}
{% set is_ill_defined = "regexp_matches(cause, '(?i)^symptoms, signs|ill.defined')" %}
with sums as (
    select
        series_id,
        cause_list,
        cause,
        min(file_and_line) >> 32 as file_id
    from {{ ref('int_cause_counts') }}
    group by series_id, cause_list, cause
),

-- About one death in a hundred is from ill-defined causes that are not pending. These counts are the protected ones,
-- so that no caution tells of a true one.
series as (
    select
        series_id,
        max(deaths) filter (where cause_list = 'all') as all_deaths,
        greatest(
            max(deaths) filter (where {{ is_unknown }}),
            max(deaths) filter (where {{ is_ill_defined }}) - 0.01 * all_deaths
        ) as unknown_deaths,
        if(unknown_deaths >= {{ setting('min_count') }}, unknown_deaths / all_deaths, 0) as unknown_share,
        sum(deaths) filter (where cause_list = 'rankable') as ranked_deaths,
        count_if(cause_list = 'rankable' and not is_protected) > 20
        and {{ beyond_chance('ranked_deaths', '(0.7 * (all_deaths - coalesce(unknown_deaths, 0)))') }} = -1 as is_short
    from {{ ref('int_band_counts') }}
    where age_band = 'all'
    group by series_id
),

listed as (
    select cause_list, cause, icd10 from {{ ref('causes') }}  -- noqa: LT09
    union all
    select cause_set, cause_set, icd10 from {{ ref('cause_sets') }}  -- noqa: AL08, LT09
),

doubts as (
    select
        sums.*,
        series.is_short and cause_list in ('rankable', 'detailed') as is_short,
        series.unknown_share,
        not {{ is_unknown }} and not {{ is_ill_defined }}
        and series.unknown_share > if(regexp_matches(listed.icd10, '[V-Y]\d') is false, 0.05, 0.015) as is_low,
        regexp_matches(listed.icd10, '(I25|K85|V\d\d)\.') and notices.kind is not null as is_cut
    from sums
    left join series using (series_id)
    left join listed using (cause_list, cause)
    left join {{ ref('stg_notices') }} as notices on sums.file_id = notices.file_id and notices.kind = 'cut_codes'
    where cause_list != 'all'
)

select
    series_id,
    cause_list,
    cause,
    is_low or is_cut or is_short as is_undercounted,
    concat_ws(
        ' ',
        findings.doubt || '.',
        if(is_short, 'Its ranked causes hold too few of its deaths, so the deaths by cause may lack some.', null),
        if(is_cut, 'Its records'' codes lack the fourth character that this cause needs.', null),
        if(is_low, format(
            'Over {}% of its deaths have a blank, pending or ill-defined cause, so this one may have more.',
            case when unknown_share > 0.2 then 20 when unknown_share > 0.05 then 5 else 1 end
        ), null)
    ) as caution
from doubts
left join {{ ref('int_total_findings') }} as findings using (series_id, cause_list)
where caution != ''
