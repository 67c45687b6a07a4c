title: Smooth invented paths
description: >
  For the paper's coefficients, from memaz_start.csv. That table and these paths are invented, at about the scale
  of 2010 and in the units of the paper's constants. They are not statistics.
assumptions:
  oilp: hold
  oilq: hold
  yo: hold
  e: hold
  neer: hold
  neern: hold
  cral: hold
  dral: hold
  dras: hold
  relpn: hold
  ulc_season: hold
  discrepancy: same_period
  discrepancy_o: hold
  empn: {rule: growth, rate: 1}
  csn_real: {rule: growth, rate: 6}
  gdp_ru: {rule: growth, rate: 3}
  cpif: &prices {rule: growth, rate: 5}
  cpifn: *prices
  mpi: *prices
  admpi: *prices
  wm: *prices
  other_revenue: *prices
