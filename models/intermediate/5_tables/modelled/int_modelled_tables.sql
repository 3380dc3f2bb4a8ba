-- One hierarchical model is fitted to all areas of a kind, for one population group and one chain of
-- periods that do not overlap. Males and females are fitted together, and their summed counts apart.
-- As a parent's rates already reflect its own circumstances, each covariate comes with its mean
-- over the parent.
with plan as (
    select * from {{ ref('int_table_plan') }}
    where is_fitted
),

series as (
    select
        series.*,
        plan.table_id,
        series.year_to - series.year_from + 1 as years,
        series.ancestor_series_id is not null as has_parent,
        coalesce(series.ancestor_series_id, series.peers_id) as parent_id,
        hash(
            series.area_type, series.grouping, series.population_group, series.sex = 'total', has_parent, years,
            series.year_from % years, series.is_synthetic, series.is_protected
        ) as fit_id,
        (dense_rank() over (partition by fit_id order by series.area_key) - 1)::integer as area_number,
        (dense_rank() over (partition by fit_id order by series.parent_area_key) - 1)::integer as parent_number,
        (row_number() over ())::integer as series_number
    from {{ ref('int_series') }} as series
    inner join plan using (series_id)
),

attributes as (
    select distinct
        area_key,
        lower(attribute) as attribute,
        value
    from {{ ref('stg_attributes') }}
    where list_contains(list_transform({{ setting('covariates') }}, lambda name: lower(name)), lower(attribute))
),

areas as (
    select
        fit_id,
        area_number,
        area_key,
        min(parent_area_key) as parent_key,
        round(avg(person_years)) as people
    from series
    group by all
),

names as (
    select distinct attribute from attributes
),

valued as (
    select
        areas.*,
        names.attribute,
        attributes.value,
        sum(attributes.value * areas.people) over siblings
        / sum(if(attributes.value is null, null, areas.people)) over siblings as parent_value
    from areas
    cross join names
    left join attributes on areas.area_key = attributes.area_key and names.attribute = attributes.attribute
    window siblings as (partition by areas.fit_id, areas.parent_key, names.attribute)
),

covariates as (
    select
        fit_id,
        flatten(list([coalesce(value, 'nan'), coalesce(parent_value, 'nan')] order by area_number, attribute))
            as covariates
    from valued
    group by fit_id
),

fits as (
    select
        series.fit_id,
        series.has_parent,
        list(struct_pack(
            series := series.series_number,
            parent := series.parent_number,
            area := series.area_number,
            period := (series.year_from // series.years)::integer,
            sex := (series.sex = 'male')::integer,
            age := counts.age::integer,
            counts.lower,
            counts.upper,
            counts.population,
            counts.population_error,
            rates.parent_rate,
            rates.parent_variance
        )) as cells
    from {{ ref('int_modelled_counts') }} as counts
    inner join series using (series_id)
    inner join {{ ref('int_modelled_parent_rates') }} as rates using (parent_id, age, age_end)
    group by all
),

results as (
    select modelled_tables(fits.cells, coalesce(covariates.covariates, []), fits.has_parent) as life_table
    from fits
    left join covariates using (fit_id)
),

table_rows as (
    select
        unnest(life_table.series) as series_number,
        {{ unnest_table('life_table') }}
    from results
)

select
    series.table_id,
    table_rows.* exclude (series_number)
from table_rows
inner join series using (series_number)
