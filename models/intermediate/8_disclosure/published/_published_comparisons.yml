models:
  - name: int_published_period_pairs
    description: >-
      One row per pair of periods that can be compared, with why it may mislead. See docs/marts.md,
      "Changes and gaps".
    config:
      meta:
        expectations:
          keys: [from_table_id, to_table_id]
          may_be_empty: true

  - name: int_published_members
    description: One row per region and area in it. See docs/comparing-areas.md, "Groupings".
    config:
      meta:
        expectations:
          keys: [region_code, area_type, area_code]
          not_empty_if: from int_regions
