models:
  - name: int_regions
    description: One row per region and area in it. See docs/comparing-areas.md, "Groupings".
    config:
      meta:
        expectations:
          keys: [region_key, area_key]
          not_null: [region_key]
          row_count: select (select count(*) from stg_regions) + (select count(region_name) from int_regions)
          holds:
            an_attribute_makes_up_to_20_groups: region_name is null or grouping_order between 1 and 20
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
