-- Every area that the input names, with the nation and the states.
select
    area_code,
    area_name,
    area_type,
    postal_code,
    parent_area_code,
    parent_area_type,
    area_level,
    has_tables,
    is_synthetic,
    grouping,
    grouping_order
from {{ ref('int_published_areas') }}
