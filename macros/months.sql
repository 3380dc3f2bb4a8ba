{# The key of one area, sex and group through time. With a year and `_` before it, it is a series_id. #}
{% macro timeline_id(rows) -%}
    concat_ws('_', {{ rows }}.area_key, {{ rows }}.sex, {{ rows }}.population_group)
{%- endmacro %}

{# A release as one date, the later the better. Final counts come last of all, and undated ones just before. #}
{% macro as_of(is_provisional, data_as_of) -%}
    if({{ is_provisional }}, coalesce({{ data_as_of }}, {{ final_date() }} - 1), {{ final_date() }})
{%- endmacro %}

{% macro final_date() -%}
    date '9999-12-31'
{%- endmacro %}

{% macro month_end(rows) -%}
    last_day(make_date({{ rows }}.year, {{ rows }}.month, 1))
{%- endmacro %}

{# The part of its year that a month lasts. #}
{% macro month_length(rows) -%}
    (day({{ month_end(rows) }}) / dayofyear(make_date({{ rows }}.year, 12, 31)))
{%- endmacro %}

{# The first age of the band that an age group starts in. All ages together are -1. #}
{% macro broad_band(age) -%}
    case {% for edge in [85, 75, 65, 45, 25, 0] %}when {{ age }} >= {{ edge }} then {{ edge }} {% endfor %}else -1 end
{%- endmacro %}

{% macro delay_band(age) -%}
    case {% for edge in [65, 45, 25, 1, 0] %}when {{ age }} >= {{ edge }} then {{ edge }} {% endfor %}else -1 end
{%- endmacro %}

{# Influenza makes these months vary most from year to year. #}
{% macro is_winter(month) -%}
    ({{ month }} in (12, 1, 2, 3))
{%- endmacro %}

{# The years that deaths are expected from, and the seasons measured on. #}
{% macro baseline_years() -%}
    select unnest(coalesce(
        {{ setting('excess_baseline') }},
        generate_series({{ setting('baseline_year') }} - 4, {{ setting('baseline_year') }})
    ))::integer as year
{%- endmacro %}

{# Relative error of a population that is projected a year ahead, or linked across two Census vintages. #}
{% macro projection_error() -%}
    0.015
{%- endmacro %}

{# The columns that name a timeline in a mart. #}
{% macro timeline_keys(timelines) -%}
    {{ timelines }}.area_code,
    {{ timelines }}.area_name,
    {{ timelines }}.area_type,
    {{ timelines }}.sex,
    {{ timelines }}.population_group,
    {{ timelines }}.is_synthetic
{%- endmacro %}

{% macro high_caution() -%}
    'It has a month with far more deaths than usual: check that none is counted twice, or from January on.'
{%- endmacro %}

{% macro stop_caution() -%}
    'Its later months are left out, as reporting has plainly stopped in all or part of it.'
{%- endmacro %}

{# Yearly deaths and population on the age groups of `grid`, where `cells` cover them whole. A wider group is split
   like the standard schedule, and a population that repeats an older year's is that year's. `table_factor` turns the
   deaths into the column `adjusted`. #}
{% macro years_on_grid(name, cells, grid, key, adjusted='value') -%}
{{ split_on_grid(name ~ '_split', cells, grid, key) }},

{{ name }}_measures as (
    select
        {{ key }},
        measure,
        if(is_stale and measure = 'population', vintage, year) as known_year,
        grid_age,
        sum(share * value) as total,
        sum(share * {{ adjusted }}) as adjusted,
        max(vintage) as vintage
    from {{ name }}_split
    group by {{ key }}, measure, known_year, year, grid_age, grid_age_end
    having sum(years_covered) = grid_age_end - grid_age
    qualify row_number() over (partition by {{ key }}, measure, known_year, grid_age order by year) = 1
),

{{ name }} as (
    select
        {{ key }},
        known_year as year,
        grid_age as age,
        max(total) filter (where measure = 'deaths') as deaths,
        max(adjusted / nullif(total, 0)) filter (where measure = 'deaths') as table_factor,
        max(total) filter (where measure = 'population') as population,
        max(vintage) filter (where measure = 'population') as vintage
    from {{ name }}_measures
    group by all
)
{%- endmacro %}

{# Ages each cohort through the years that have no population. `cells` has `key`, and every year and age
   with its deaths, population and vintage, each null where it is not known. #}
{% macro projected_populations(name, cells, key) -%}
{{ name }}_lists as (
    select
        {{ key }},
        project_populations(
            list(struct_pack(
                year, age, deaths, population, basis := if(vintage is null, null, {{ vintage_class('vintage') }})::double
            )),
            count(distinct age)::integer
        ) as projection
    from {{ cells }}
    where age >= 0
    group by {{ key }}
),

{{ name }} as (
    select
        {% for column in ['year', 'age', 'population', 'years_projected', 'expected_population', 'chained_population', 'links'] %}
            unnest(projection.{{ column }}) as {{ column }},
        {% endfor %}
        {{ key }}
    from {{ name }}_lists
)
{%- endmacro %}
