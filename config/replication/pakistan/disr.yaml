title: The discount rate up by a point in each year
changes:
  - {variable: disr, from: start, add: [1, 2]}
