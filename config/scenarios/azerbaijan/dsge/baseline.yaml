title: Baseline
# The model forecasts cycles. These rules carry on the trends, which decide the forecast after the first year or two.
# The rules are ours, not the paper's.
assumptions:
  cpi_trend: &rate {rule: revert, average_over: 40, decay: 0.85, why: a surge or a lull passes; half of it within about a year}
  lending_rate_trend: *rate
  us_cpi_trend: *rate
  oil_price_trend: {rule: hold, why: no change is hard to beat}
  non_oil_gdp_trend: &cycle {rule: growth, growth_over: 10, why: the trend over a whole cycle and not the recovery alone}
  real_wage_trend: *cycle
  real_imports_trend: *cycle
  real_money_trend: *cycle
