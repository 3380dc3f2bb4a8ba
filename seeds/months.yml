seeds:
  - name: reporting_delays
    description: >
      The share of a month's deaths that CDC WONDER's provisional data still lack, by the first age of
      a band (-1 is all ages) and by days from the month's end. Measured on the nation's exports of two
      dates. Written by `lifetab calibrate`.
    config:
      column_types: {band: integer, days: integer, shortfall: double}

  - name: state_delays
    description: >
      Each state's missing share as a multiple of the nation's, from the same exports. Written by
      `lifetab calibrate`.
    config:
      column_types: {area_key: varchar, slowness: double}

  - name: seasonal_factors
    description: >
      The nation's deaths a day in each month over those in the whole year, by the first age of a band
      (-1 is all ages), in the ten years to 2019. Written by `lifetab calibrate`.
    config:
      column_types: {band: integer, month: integer, factor: double}
