seeds:
  - name: age_bands
    description: >
      One row per band of ages in which deaths are counted for rates and leading causes.
    columns:
      - {name: age_band, description: "The band's name."}
      - {name: age, description: "Its first age. Age not stated is taken as 200."}
      - {name: age_end, description: "The first age after it."}
      - {name: standard_weight, description: "For the eleven usual groups, their share of the 2000 U.S. standard population."}
      - {name: years_lost, description: "The years before 75 that a death in the group loses, as in County Health Rankings."}

  - name: cause_short_names
    description: One row per cause of the 113-cause list that has a short name, such as NCHS uses in its reports.
