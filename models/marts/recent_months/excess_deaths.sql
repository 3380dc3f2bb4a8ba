-- Deaths above the baseline's course. The interval is normal on the two-thirds power, which suits
-- small counts too (Farrington 1996).
select
    {{ timeline_keys('deaths') }},
    deaths.is_provisional,
    deaths.year,
    deaths.month,
    deaths.through_month,
    deaths.age_band,
    deaths.observed,
    deaths.expected,
    {% for end, sign in [('lower', '-'), ('upper', '+')] %}
        deaths.expected * pow(greatest(1 {{ sign }} 2 / 3 * {{ z_95() }} * deaths.relative_error, 0), 1.5)
            as expected_{{ end }},
    {% endfor %}
    deaths.observed - deaths.expected as excess,
    100 * excess / nullif(deaths.expected, 0) as percent,
    deaths.completeness,
    deaths.baseline,
    deaths.caution
from {{ ref('int_published_excess_deaths') }} as deaths
