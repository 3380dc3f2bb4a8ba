sources:
  - name: raw
    schema: raw
    description: >
      What the readers took from the input folder, written afresh at the start of each build.
      Ages are half-open intervals [age, age_end): 200 ends an open group and -1 is an unstated
      age. A count has a status (exact, hidden, absent, not_applicable) and bounds.
    tables:
      - name: deaths
        description: Deaths from all causes, from CDC WONDER exports, plain files and death records.
      - name: cause_deaths
        description: Deaths by cause. The causes of one cause list are exclusive.
      - name: population
        description: Mid-year population, with its Census vintage and universe.
      - name: births
        description: Births, separation factors, and births and infant deaths from the linked file.
      - name: medicare
        description: Medicare deaths and enrolment by single age.
      - name: official_tables
        description: Life tables that NCHS published, used as references and for validation.
      - name: classification_ratios
        description: The user's replacement for the shipped classification ratios, if any.
      - name: areas
        description: The nation, the states, and every other area that the input names.
      - name: regions
        description: The areas that make up each of the user's regions.
      - name: files
        description: The input files, their hashes, and what each was taken for.
      - name: notices
        description: Warnings raised while the files were read.
      - name: settings
        description: One row with the build's validated settings.
