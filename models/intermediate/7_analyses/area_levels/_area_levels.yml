models:
  - name: int_area_levels
    description: One row per area, with the level at which it is ranked. See docs/marts.md, "Rankings".
    data_tests:
      - expectations:
          name: expect_int_area_levels
          arguments:
            layer: tables
            keys: [area_key]
            between:
              area_level: [0, 20]
