{# Fit unknown cells to every coarser total that covers them, within their own bounds.

   `estimates` has cell_id, lower, upper and estimate; `links` is int_cell_totals.
   Yields cell_id, value and the narrowed lower and upper, for the cells that some total covers. #}
{% macro fit_to_totals(name, estimates, links) -%}
{%- set fields = ['cell_id', 'estimate', 'lower', 'upper', 'total_id', 'total_lower', 'total_upper', 'level'] -%}
{{ name }}_lists as (
    select
        list(struct_pack({{ fields | join(', ') }}) order by total_id, cell_id) as links
    from {{ estimates }}
    inner join {{ links }} using (cell_id)
    group by fit_id
),

{{ name }}_results as (
    select
        links,
        fit_to_totals(
            {% for field in fields %}list_transform(links, lambda link: link.{{ field }}){{ ',' if not loop.last }}
            {% endfor %}
        ) as fit
    from {{ name }}_lists
),

{{ name }} as (
    select distinct
        unnest(links).cell_id as cell_id,
        unnest(fit.counts) as value,
        unnest(fit.lower) as lower,
        unnest(fit.upper) as upper
    from {{ name }}_results
)
{%- endmacro %}

{# The last step of best_source: the hidden cells that it took are fitted to the count that it set aside, and
   those of a sum to each of the series' own `totals` that they can meet. #}
{% macro held_to_totals(name, keys, release, totals, cells) -%}
{%- set key_list = keys | join(', ') -%}
{{ name }}_totals as (
    select contest_id, block_age as age, block_end as age_end, spare.lower, spare.upper, 0 as kind, spare.release
    from {{ name }}_verdicts
    where is_shared and agrees and taken.lower < taken.upper
    union all
    select {{ hash_of(key_list) }}, age, age_end, lower, upper, 1, {{ release }}
    from {{ totals }}
    where measure = 'deaths' and database_rank = 0 and series_id in (
        select series_id from {{ cells }} where source = 'sum' and lower < upper
    )
),

{{ name }}_cells as (
    select
        {{ hash_of(key_list) }} as contest_id,
        hash(contest_id, age) as cell_id,
        {{ release }} as release,
        age,
        age_end,
        lower,
        upper,
        value as estimate
    from {{ name }}_chosen
    where contest_id in (select contest_id from {{ name }}_totals)
),

{{ name }}_links as (
    select
        totals.contest_id as fit_id,
        hash(totals.contest_id, totals.age, totals.age_end, totals.kind) as total_id,
        2 * (totals.age_end - totals.age) + totals.kind as level,
        totals.lower - sum(if(cells.lower = cells.upper, cells.lower, 0)) as total_lower,
        totals.upper - sum(if(cells.lower = cells.upper, cells.lower, 0)) as total_upper,
        unnest(list(cells.cell_id) filter (where cells.lower < cells.upper)) as cell_id
    from {{ name }}_totals as totals
    inner join {{ name }}_cells as cells
        on
            totals.contest_id = cells.contest_id
            and totals.release = cells.release
            and totals.age <= cells.age
            and totals.age_end >= cells.age_end
    where isfinite(totals.upper)
    group by totals.contest_id, totals.age, totals.age_end, totals.kind, totals.lower, totals.upper
    having
        sum(cells.age_end - cells.age) = totals.age_end - totals.age
        and greatest(sum(cells.lower), totals.lower) <= least(sum(cells.upper), totals.upper) + 1e-6
),

{{ fit_to_totals(name ~ '_fitted', name ~ '_cells', name ~ '_links') }},

{{ name }} as (
    select
        cells.* replace (
            {% for column in ['value', 'lower', 'upper'] %}
                coalesce(fitted.{{ column }}, cells.{{ column }}) as {{ column }},
            {% endfor %}
            if(fitted.lower = fitted.upper, 0, least(cells.imputed, fitted.value)) as imputed,
            least(cells.variance, pow(fitted.upper - fitted.lower, 2) / 4) as variance
        )
    from {{ name }}_chosen as cells
    left join {{ name }}_fitted as fitted on hash({{ hash_of(key_list) }}, cells.age) = fitted.cell_id
)
{%- endmacro %}
