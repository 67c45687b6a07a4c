title: The rupee 1% weaker
changes:
  - {variable: nerd, multiply: 1.01}
