title: Reserve money 1% lower
changes:
  - {variable: resm, multiply: 0.99}
