title: Baseline
# No rule names a date or a number, so this file serves next quarter and in backtests as it is.
assumptions:
  oilpusd: {rule: hold, why: no change is hard to beat for the oil price}
  usdeur: {rule: hold, why: no change is hard to beat for the euro too}
  fedr: {rule: hold, why: unchanged policy abroad}
  wtrade: {rule: growth, growth_over: 3, why: recent trend}
  pop1564: {rule: growth, growth_over: 3, why: recent trend}
  depr: {rule: hold, why: the paper's rate}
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
  - add_factor: [lforce, emp, wageav, cpi, cdef, impdef, midgovb, reer38, nbrkr, vat, excises]
    residuals: 8
    decay: 0.95
    why: >
      In the paper's equations for labour, prices, rates and indirect taxes, the mean error of the last two years
      fades slowly. They have no inflation expectations, and have lately fallen short on prices.
