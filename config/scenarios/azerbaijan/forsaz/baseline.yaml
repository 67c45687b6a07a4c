title: Baseline
# No rule names a date, so this file serves next quarter and in backtests as it is.
assumptions:
  po: {rule: hold, average_over: 4, why: "no change is hard to beat, and a year's mean looks through a spike"}
  ex: &with_oil {rule: hold, average_over: 4, why: in step with the oil price}
  to: *with_oil
  e: {rule: hold, why: the manat stays pegged}
  neer_ex_usd: &abroad {rule: growth, growth_over: 2, why: partners' prices and currencies keep their recent trends}
  pstar: *abroad
  pus: *abroad
  yo: {rule: growth, growth_over: 3, why: recent trend}
  nda: {rule: hold, why: unchanged policy}

changes:
  - add_factor: "*"
    residuals: 8
    decay: 0.95
    why: each equation's mean error of the last two years fades slowly
