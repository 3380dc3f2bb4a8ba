exposures:
  - name: workbooks
    label: Workbooks
    type: application
    description: >
      Life tables and standard errors in the layout of the NCHS workbooks, with Tables A, B, C and
      II as xlsx and CSV. `lifetab export` writes them.
    owner: {name: lifetab}
    depends_on:
      - ref('mortality_rates')
      - ref('adjustments')
      - ref('areas')
      - ref('build_info')
      - ref('coverage')
      - ref('life_expectancy')
      - ref('life_expectancy_changes')
      - ref('life_tables')
      - ref('rankings')

  - name: report
    label: Report
    type: dashboard
    description: >
      One offline file with a page for each place, maps, rankings and the build's checks.
      `lifetab report` writes it, and `lifetab brief` one printed page of it.
    owner: {name: lifetab}
    depends_on:
      - ref('adjustments')
      - ref('area_comparisons')
      - ref('areas')
      - ref('build_info')
      - ref('coverage')
      - ref('avoidable_deaths')
      - ref('cause_reductions')
      - ref('indicators')
      - ref('peers')
      - ref('scenarios')
      - ref('cause_shares')
      - ref('data_quality')
      - ref('death_rates')
      - ref('excess_deaths')
      - ref('gap_changes')
      - ref('healthy_life_expectancy')
      - ref('inequality')
      - ref('leading_causes')
      - ref('leading_contributions')
      - ref('life_expectancy')
      - ref('life_expectancy_changes')
      - ref('life_expectancy_gaps')
      - ref('life_tables')
      - ref('mortality_rates')
      - ref('nowcasts')
      - ref('period_comparisons')
      - ref('rankings')
      - ref('region_members')
      - ref('rolling_life_expectancy')
      - ref('trends')
      - ref('warnings')
