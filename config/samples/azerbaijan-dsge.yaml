# The DSGE model's releases for `macroround run azerbaijan --sample`. Every trend is invented.
generator: dsge
seed: 1
from: 2005Q1
to: 2025Q2

# The paper's mode, but calmer: its own would move the oil price by 56% in a typical quarter.
parameters: {e_a: 0.01, e_po: 0.15, e_yo: 0.04, e_g: 0.04, e_p: 0.08, e_i: 0.1, e_de: 0.01, e_rp: 0.002, rho_a: 0.3, sigma_c: 2, h: 0.7}

paths:
  cpi_trend: "0.01"
  us_cpi_trend: "0.006"
  lending_rate_trend: "0.035"
  oil_price_trend: "70"
  non_oil_gdp_trend: 9000 * 1.03^(@trend(2016Q2)/4)
  real_wage_trend: 230 * 1.03^(@trend(2016Q2)/4)
  real_imports_trend: 2200 * 1.03^(@trend(2016Q2)/4)
  real_money_trend: 4000 * 1.03^(@trend(2016Q2)/4)
  cpi: cpi(-1) * exp(cpi_trend + pi_obs)
  us_cpi: us_cpi(-1) * exp(us_cpi_trend + pif_obs)
  lending_rate: 400 * (exp(lending_rate_trend + r_obs) - 1)
  oil_price: oil_price_trend * exp(po_obs)
  non_oil_gdp: non_oil_gdp_trend * exp(y_obs)
  real_wage: real_wage_trend * exp(w_obs)
  real_imports: real_imports_trend * exp(im_obs)
  real_money: real_money_trend * exp(m_obs)
start: {cpi: 100, us_cpi: 100}

releases:
  cycles.csv:
    series: [r_obs, pi_obs, pih_obs, pif_obs, po_obs, y_obs, w_obs, yo_obs, c_obs, i_obs, g_obs, im_obs, nfa_obs, m_obs]
  levels.xlsx:
    series: [cpi, us_cpi, lending_rate, oil_price, non_oil_gdp, real_wage, real_imports, real_money]
  trends.csv:
    layout: across
    series: [cpi_trend, us_cpi_trend, lending_rate_trend, oil_price_trend, non_oil_gdp_trend, real_wage_trend,
             real_imports_trend, real_money_trend]
