{# The standard schedule at exact ages 0 to 101, by when everyone is taken to have died. #}
{% macro standard_ages(name) -%}
{{ name }} as (
    select sex, age, lx::double as alive, person_years_above::double as years from {{ ref('standard_schedule') }}
    union all
    select distinct sex, 101, 0, 0 from {{ ref('standard_schedule') }}
)
{%- endmacro %}

{# Rows of sex, age and age_end, with the standard's survivors and years still to live at both ends. #}
{% macro with_standard(name, cells, standard) -%}
{{ name }} as (
    select
        cells.*,
        at_start.alive as alive_from,
        at_end.alive as alive_to,
        at_start.years as years_from,
        at_end.years as years_to
    from {{ cells }} as cells
    inner join {{ standard }} as at_start on cells.sex = at_start.sex and least(greatest(cells.age, 0), 101) = at_start.age
    inner join {{ standard }} as at_end on cells.sex = at_end.sex and least(cells.age_end, 101) = at_end.age
)
{%- endmacro %}

{# The standard's death rates at ages 0 to 100+, as one list for each sex. #}
{% macro standard_rates() -%}
    select sex, list(rate order by age) as rates
    from (
        select
            sex,
            age,
            (lx - lead(lx, 1, 0) over by_age) / (person_years_above - lead(person_years_above, 1, 0) over by_age) as rate
        from {{ ref('standard_schedule') }}
        window by_age as (partition by sex order by age)
    )
    group by sex
{%- endmacro %}

{# The part of each cell's deaths or population that lies in each group of `grid`, which has `key`, sex,
   age and age_end. A cell that spans several groups is split like the standard. #}
{% macro split_on_grid(name, cells, grid, key) -%}
{{ standard_ages('standard') }},

{{ with_standard('standard_grid', grid, 'standard') }},

{{ with_standard('standard_cells', cells, 'standard') }},

{{ name }} as (
    select
        cells.*,
        grid.age as grid_age,
        grid.age_end as grid_age_end,
        least(cells.age_end, grid.age_end) - greatest(cells.age, grid.age) as years_covered,
        case
            when cells.age >= grid.age and cells.age_end <= grid.age_end then 1
            when cells.measure = 'deaths'
                then
                    (least(cells.alive_from, grid.alive_from) - greatest(cells.alive_to, grid.alive_to))
                    / (cells.alive_from - cells.alive_to)
            else
                (least(cells.years_from, grid.years_from) - greatest(cells.years_to, grid.years_to))
                / (cells.years_from - cells.years_to)
        end as share
    from standard_cells as cells
    inner join standard_grid as grid
        on cells.{{ key }} = grid.{{ key }} and cells.age < grid.age_end and cells.age_end > grid.age
)
{%- endmacro %}
