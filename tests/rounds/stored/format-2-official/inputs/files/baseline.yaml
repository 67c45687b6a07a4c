assumptions: {gov: hold}
changes:
  - {add_factor: cons, residuals: 4, decay: 0.5}
