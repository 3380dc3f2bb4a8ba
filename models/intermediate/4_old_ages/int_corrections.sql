-- The correction that puts a series on the official scale: the product of its sources' ratios, each to
-- its power. `ratios` are to the death rate at each age from 66 to 84, and from 85 to 99 to the rate at
-- 85+. `single_ratios` are to each age's own rate throughout, where that is known.
with sources as (
    select * from {{ ref('int_correction_sources') }}
),

nearest_years as (
    select
        source_id,
        any_value(route) as route,
        min(reference_year) as reference_year,
        -- A change of Census vintage counts as one more year.
        max(greatest(distance + crosses_vintages::integer, 1)) as reference_distance,
        bool_and(is_exact) as is_exact
    from {{ ref('int_vintage_factors') }}
    where nearness = 1
    group by source_id
),

series as (
    select
        series_id,
        list_sort(list(struct_pack(source_id, power := round(power, 9)))) as terms,
        arg_max(nearest_years.route, (power, ratio_series_id)) as old_age_method,
        arg_max(nearest_years.reference_year, (power, ratio_series_id)) as reference_year,
        max(nearest_years.reference_distance) as reference_distance,
        bool_and(nearest_years.is_exact) as is_vintage_corrected,
        bool_or(is_rough) as is_rough
    from sources
    inner join nearest_years using (source_id)
    group by series_id
),

-- The counties of a state share one product.
terms as (
    select
        hash(terms) as product_id,
        unnest(any_value(terms), recursive := true)  -- noqa: AL03, RF02
    from series
    group by product_id
),

products as (
    select
        terms.product_id,
        carried.age,
        if(count(carried.ratio) = count(*), product(pow(carried.ratio, terms.power)), null) as ratio,
        if(count(carried.single_ratio) = count(*), product(pow(carried.single_ratio, terms.power)), null)
            as single_ratio
    from terms
    inner join {{ ref('int_carried_ratios') }} as carried using (source_id)
    group by all
),

lists as (
    select
        product_id,
        list(ratio order by age) as ratios,
        list(single_ratio order by age) as single_ratios
    from products
    group by product_id
)

select
    series.* exclude (terms) replace (if(old_age_method = 'medicare', null, reference_year) as reference_year),
    lists.ratios,
    lists.single_ratios
from series
inner join lists on hash(series.terms) = lists.product_id
