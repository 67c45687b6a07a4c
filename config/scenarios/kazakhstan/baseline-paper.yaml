title: Baseline
# For a round on the paper's own equations, models/kazakhstan.yaml, which take more variables as given.
assumptions:
  oilpusd: {rule: hold, why: no change is hard to beat for the oil price}
  kztusd: &tenge
    rule: growth
    growth_over: 10
    why: a fixed rate beside inflation near 8% would mean a real appreciation without end
  kzteur: *tenge
  kztrub: *tenge
  fedr: {rule: hold, why: unchanged policy abroad}
  wtrade: {rule: growth, growth_over: 3, why: recent trend}
  uscpi: &trend {rule: same_period, growth_over: 3, why: recent trend}
  cpir: *trend
  cpic: *trend
  pop1564: {rule: growth, growth_over: 3, why: recent trend}
  depr: {rule: hold, why: the paper's rate}
  inventr: {rule: same_period, average_over: 3, why: mostly a seasonal discrepancy}
  gn: &spending {rule: same_period, growth_over: 3, why: spending goes on growing as it has}
  socsec: *spending
  pubinvn: *spending
  otherexp: *spending
  nontaxrev: &unchanged {rule: same_period, why: unchanged policy}
  swftrans: *unchanged
  fcapsale: *unchanged
  vatrate: {rule: hold, why: unchanged policy}
  soctaxrate: *unchanged
  inctaxrate: *unchanged

changes:
  - add_factor: "*"
    residuals: 8
    decay: 0.95
    why: >
      Each equation's mean error of the last two years fades slowly. The equations have no inflation
      expectations and no investment boom, and have lately fallen short on prices and demand.
