title: Public investment 10% higher
changes:
  - {variable: govi, multiply: 1.1}
