-- A modelled table's rates in the usual age groups, before the correction of the oldest ages and with the
-- classification ratios taken out. The errors at different ages are given the one correlation that reproduces the
-- standard error of its life expectancy. Infants, if the input lacks them, are as many as the children of one year.
with tables as (
    select * from {{ ref('int_disclosure_gate') }}
    where is_built and table_type = 'modelled'
),

ratios as (
    select
        groups.series_id,
        groups.age,
        avg(coalesce(deaths.classification_ratio, 1)) as ratio
    from {{ ref('int_modelled_counts') }} as groups
    inner join {{ ref('int_deaths_misclassification') }} as deaths
        on groups.series_id = deaths.series_id and groups.age <= deaths.age and groups.age_end > deaths.age
    group by all
),

groups as (
    select
        tables.series_id,
        counts.age,
        counts.age_end,
        counts.people / (counts.age_end - counts.age) as given,
        greatest(if(counts.age = 0 and given = 0, lead(given) over (own order by counts.age), given), 1e-6) as density,
        fitted.dx / fitted.person_years / coalesce(ratios.ratio, 1) as rate,
        if(fitted.age_width is null, fitted.se_ex / fitted.ex, fitted.se_qx / fitted.qx / (1 - fitted.qx / 2)) as error,
        fitted.lx / 100000 * coalesce(fitted.se_qx * (fitted.ex - fitted.age_width / 2) / (1 - fitted.qx), fitted.se_ex)
            as years,
        (pow(first_value(fitted.se_ex) over (own order by counts.age), 2) - sum(years * years) over own)
        / (pow(sum(years) over own, 2) - sum(years * years) over own) as correlation
    from tables
    inner join {{ ref('int_modelled_tables') }} as fitted on tables.table_id = fitted.table_id
    inner join {{ ref('int_modelled_counts') }} as counts
        on tables.series_id = counts.series_id and fitted.age = counts.age
    left join ratios on counts.series_id = ratios.series_id and counts.age = ratios.age
    window own as (partition by tables.series_id)
),

parts as (
    select
        groups.* exclude (age, age_end),
        bands.age_band,
        bands.age,
        bands.age_end,
        groups.density * (least(groups.age_end, bands.age_end) - greatest(groups.age, bands.age)) as people,
        least(greatest(groups.correlation, 0), 1) as shared
    from groups
    inner join {{ ref('age_bands') }} as bands on groups.age < bands.age_end and groups.age_end > bands.age
    where bands.standard_weight is not null
    qualify bool_and({{ is_narrow('groups.age', 'groups.age_end') }}) over (partition by groups.series_id)
)

select
    series_id,
    age_band,
    age,
    age_end,
    sum(people) as population,
    sum(people * rate) as deaths,
    sum((1 - shared) * pow(people * rate * error, 2)) as own_variance,
    sum(sqrt(shared) * people * rate * error) as shared_error
from parts
group by all
