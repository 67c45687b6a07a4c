title: Baseline
# No rule names a date, so this file serves next quarter and in backtests as it is.
assumptions:
  oilp: {rule: hold, average_over: 4, why: "no change is hard to beat, and a year's mean looks through a spike"}
  oilq: {rule: growth, growth_over: 3, why: the fields go on declining as they have}
  e: {rule: hold, why: the manat stays pegged}
  neer: &abroad {rule: growth, growth_over: 2, why: partners' prices and currencies keep their recent trends}
  neern: *abroad
  cpif: *abroad
  cpifn: *abroad
  mpi: *abroad
  gdp_ru: {rule: growth, growth_over: 10, why: its long trend and not the war economy's}
  admpi: {rule: growth, rate: 4, why: the centre of the Central Bank's inflation target}
  wm: {rule: same_period, growth_over: 3, why: raised once a year at its recent pace}
  empn: &trend {rule: growth, growth_over: 3, why: recent trend}
  csn_real: *trend
  cral: &rates {rule: hold, why: unchanged policy}
  dral: *rates
  dras: *rates
  other_revenue: {rule: same_period, growth_over: 3, why: recent trend}
  discrepancy: &usual {rule: same_period, why: mostly a seasonal discrepancy}
  discrepancy_o: *usual
  relpn: &season {rule: same_period, why: last year's seasonal pattern}
  ulc_season: *season

changes:
  - add_factor: "*"
    residuals: 8
    decay: 0.95
    why: each equation's mean error of the last two years fades slowly
