models:
  - name: int_attribute_groups
    description: >-
      One row per area and ordered group that an attribute puts it in. See docs/comparing-areas.md, "Groupings".
    config:
      meta:
        expectations:
          keys: [grouping, area_key]
          not_null: [region_key]
          between:
            grouping_order: [1, 20]

  - name: int_regions
    description: One row per region and area in it. See docs/comparing-areas.md, "Groupings".
    config:
      meta:
        expectations:
          keys: [region_key, area_key]
          row_count: select (select count(*) from stg_regions) + (select count(*) from int_attribute_groups)
          holds:
            no_area_is_twice_in_a_grouping: grouping is null or count(*) over (partition by grouping, area_key) = 1

  - name: int_areas
    description: >-
      One row per area, with the areas that hold it and a region's grouping. See docs/comparing-areas.md,
      "Groupings".
    config:
      meta:
        expectations:
          keys: [area_key]
          row_count: select count(*) from (select area_key from stg_areas union select region_key from int_regions)
          holds:
            the_parent_is_the_nearest_holder: parent_area_key is null or parent_area_key = ancestor_keys[1]
