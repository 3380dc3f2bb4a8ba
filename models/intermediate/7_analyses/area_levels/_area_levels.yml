models:
  - name: int_area_levels
    description: One row per area, with the level at which it is ranked. See docs/marts.md, "Rankings".
    config:
      meta:
        expectations:
          keys: [area_key]
          may_be_empty: false
          between:
            area_level: [0, 20]
