-- Each series that has some count of deaths, with what bears on all its rates: its population and its cautions.
-- It needs no life table.
with keys as (
    select series_id, {{ series_keys() }} from {{ ref('int_series_keys') }}  -- noqa: LT09
    semi join {{ ref('int_band_counts') }} using (series_id)
    where not {{ has_too_few_deaths('series_id') }} and not {{ is_unknown_county('area_key') }}
),

by_age as (
    select
        series_id,
        bit_or({{ covered_ages('age', 'age_end') }}) as covered_ages,
        bit_or({{ inner_ages('age', 'age_end') }}) as inner_ages,
        sum(value) as total,
        sum(value - imputed) as counted,
        sum(imputed) / nullif(total, 0) as guessed,
        min(race_basis) as race_basis
    from {{ ref('int_counts') }}
    where measure = 'population' and age >= 0
    group by series_id
),

all_ages as (
    select
        series_id,
        value as total,
        if(edition = 'any', null, race_basis) as race_basis
    from {{ ref('int_period_counts') }}
    where measure = 'population' and not is_by_age
    qualify row_number() over (partition by series_id order by is_stale asc, is_survey asc, edition desc) = 1
),

{% set of_population = "kind in ('stale_population', 'other_vintage', 'survey_population')" %}
cautions as (
    select
        series_id,
        bool_or(kind = 'totals') as is_doubtful,
        string_agg(doubt || '.', ' ' order by is_cross_check desc, kind asc)
        filter (where kind != 'unknown_age' and not {{ of_population }}) as caution,
        string_agg(doubt || '.', ' ' order by kind) filter (where {{ of_population }}) as population_caution,
        min(doubt || ', and are left out, so it is too low.') filter (where kind = 'unknown_age') as age_caution
    from {{ ref('int_series_cautions') }}
    inner join keys using (series_id)
    -- Official rates are not corrected for the groups that official tables are.
    where kind != 'misclassified' or population_group not in (
            select ratios.population_group from {{ ref('classification_ratios') }} as ratios
        )
    group by series_id
)

select
    keys.*,
    {{ period('keys.year_from', 'keys.year_to') }} as period,
    areas.area_code,
    areas.area_name,
    areas.area_type,
    coalesce(by_age.covered_ages, 0) as covered_ages,
    coalesce(by_age.inner_ages, 0) as inner_ages,
    coalesce(by_age.race_basis, all_ages.race_basis) as race_basis,
    case
        when by_age.covered_ages = {{ covered_ages(0, 200) }} then by_age.total
        when coalesce(by_age.race_basis = all_ages.race_basis, true) and all_ages.total >= coalesce(by_age.counted, 0)
            then all_ages.total
    end as population,
    coalesce(by_age.guessed, 0) as guessed_share,
    (abs(population - all_ages.total) < 0.005 * population) is true as is_total_given,
    if(findings.is_wrong, 'withheld: ' || findings.finding, null) as withheld_reason,
    (cautions.is_doubtful or findings.is_suspect) is true as is_doubtful,
    if(findings.is_wrong, null, nullif(concat_ws(' ', cautions.caution, if(
        keys.population_group = 'nh_aian',
        'Death certificates miss about a quarter of American Indian and Alaska Native deaths, so it is too low.', null
    )), '')) as caution,
    coalesce(cautions.population_caution, if(
        keys.series_id in (select projected.series_id from {{ ref('int_projected_years') }} as projected),
        'Its population is projected from an earlier year''s.', null
    )) as population_caution,
    cautions.age_caution
from keys
inner join {{ ref('int_areas') }} as areas on keys.area_key = areas.area_key
left join by_age on keys.series_id = by_age.series_id
left join all_ages on keys.series_id = all_ages.series_id
left join cautions on keys.series_id = cautions.series_id
left join {{ ref('int_findings') }} as findings on keys.series_id = findings.series_id
