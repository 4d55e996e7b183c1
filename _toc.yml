format: jb-book
root: book/intro
parts:
  - caption: Getting started
    chapters:
      - glob: book/part0/*
      - file: book/calculator
      - file: book/running
  - caption: I. Comparing two proportions
    chapters:
      - glob: book/part1/*
  - caption: II. Measures, design and small samples
    chapters:
      - glob: book/part2/*
  - caption: III. Measures of association
    chapters:
      - glob: book/part3/*
  - caption: IV. Estimating and testing
    chapters:
      - glob: book/part4/*
  - caption: V. Likelihood intervals
    chapters:
      - glob: book/part5/*
  - caption: VI. In practice
    chapters:
      - glob: book/part6/*
  - caption: VII. Models, synthesis and bias
    chapters:
      - glob: book/part7/*
      - file: book/reporting
  - caption: Reference
    chapters:
      - file: book/errata
      - file: book/data_sets
      - file: book/notation
      - file: book/library
        sections:
          - file: book/library/one_table
          - file: book/library/pairs_and_wide_tables
          - file: book/library/strata
          - file: book/library/modelling
          - file: book/library/planning
          - file: book/library/data
          - file: book/library/figures
      - file: book/speed
      - file: book/instructors
        sections:
          - file: book/quizzes
          - file: book/assignments
      - file: book/contributing
      - file: book/citing
      - file: book/bibliography
      - file: book/subject_index
