data_tests:
  - name: check_input
    description: >-
      Stops the build if the input files contradict themselves or each other. Each model under "Depends On" lists
      one kind of fault, and must have no rows.

  - name: check_staging
    description: >-
      Tests every model in `staging`: no row that a reader gave is lost, counts sum to those read, ages are
      intervals, and a count lies within its bounds. {{ doc('checks') }}

  - name: check_counts
    description: >-
      Tests every model in `1_cells` and `2_counts`: deaths in equal deaths out but for named factors, parts sum
      to their whole, no count is negative, and no total contradicts finer counts. {{ doc('checks') }}

  - name: check_rates
    description: >-
      Tests every model in `3_vital_rates` and `4_old_ages`: graduation keeps each five-year total, a fitted
      curve keeps the sum of its rates, and every probability lies between 0 and 1. {{ doc('checks') }}

  - name: check_tables
    description: >-
      Tests every model from `5_tables` to `8_disclosure`: deaths sum to the radix, survivors never rise,
      variances are finite, and causes sum to all deaths. {{ doc('checks') }}

  - name: check_marts
    description: >-
      Tests every mart: it has one row per key, its figures are finite and in range, and they are those that
      the models before it gave. {{ doc('checks') }}
