- id: derive-lint
  name: derive lint
  description: Find the wrong formulas and sums in a manuscript.
  entry: derive lint
  language: python
  files: (?i)\.(tex|ltx|rnw|md|markdown|qmd|rmd|ipynb)$
  require_serial: true
