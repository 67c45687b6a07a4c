# The 14 observed series of the DSGE model. docs/models/azerbaijan-dsge.md lists the proxies.
# Each has a level, its Hodrick-Prescott trend, and the cycle that the model sees: a fraction, at a quarterly rate.
extends: azerbaijan-structural.yaml

sources:   # each delay, in days after the end of a period, is approximate
  foreign_cpi:
    folder: gem-cpi
    file: "*cpi_nsa*.xlsx"
    sheet: monthly
    publisher: World Bank, Global Economic Monitor
    url: https://datacatalog.worldbank.org/search/dataset/0037798
    delay: 30

series:
  # ---- Prices. The cycle is that of quarterly inflation.
  cpi: {label: Consumer prices, unit: 2005 = 100, formula: consumer_prices, steps: &adjust [seasonal_adjust]}
  cpi_trend: {<<: &rate {unit: log change a quarter, steps: &hp [{hp_trend: 100}]}, label: Trend of inflation, formula: dlog(cpi)}
  pi_obs:
    unit: fraction
    formula: dlog(cpi) - cpi_trend
    checks: &cycle {accept: [{rule: jumps, why: a cycle moves around zero; its level is checked}]}
  # Before 2009 the deflator swings by up to half in a quarter, since each December revises the year. This sets the sample.
  deflator:
    label: Non-oil GDP deflator
    unit: 2018 = 100
    formula: 100 * non_oil_nominal / non_oil_volume
    steps: [{window: {from: 2009}}, seasonal_adjust]
  deflator_trend: {<<: *rate, label: Trend of the non-oil deflator's inflation, formula: dlog(deflator)}
  pih_obs: {formula: dlog(deflator) - deflator_trend, checks: *cycle, unit: fraction}
  us_cpi:
    label: US consumer prices
    unit: index
    source: foreign_cpi
    find: United States
    steps: [{window: {from: 2005}}, {aggregate: mean}, seasonal_adjust]
  us_cpi_trend: {<<: *rate, label: Trend of US inflation, formula: dlog(us_cpi)}
  pif_obs: {formula: dlog(us_cpi) - us_cpi_trend, checks: *cycle, unit: fraction}

  # ---- The interest rate and the oil price have no season.
  # Table 3.2 has day and month swapped in its dates of 2010 to 2020.
  lending_rate:
    label: Average rate on manat loans
    unit: "% a year"
    source: bulletin
    sheet: "3.2"
    swapped_dates: true
    find: [On loans, Average interest rate, Manatla]
    steps: [{window: {from: 2005}}, {aggregate: mean}]
    checks: {accept: [{rule: jumps, periods: 2011Q1, why: unexplained; the rate is erratic in 2010}]}
  lending_rate_trend: {label: Trend of the lending rate, unit: log a quarter, formula: log(1 + lending_rate/400), steps: *hp}
  r_obs: {formula: log(1 + lending_rate/400) - lending_rate_trend, checks: *cycle, unit: fraction}
  oil_price_trend: {label: Trend of the oil price, unit: dollars a barrel, formula: oil_price, steps: &log_hp [{hp_trend: {lambda: 100, log: true}}]}
  po_obs: {formula: log(oil_price / oil_price_trend), checks: *cycle, unit: fraction}

  # ---- Volumes, and amounts at 2005 consumer prices
  non_oil_gdp: {label: Real non-oil GDP, unit: "million manat, 2018 prices", formula: non_oil_volume, steps: *adjust}
  non_oil_gdp_trend:
    label: Trend of non-oil GDP
    unit: million manat, 2018 prices
    formula: non_oil_gdp
    steps: *log_hp
  y_obs: {formula: log(non_oil_gdp / non_oil_gdp_trend), checks: *cycle, unit: fraction}
  oil_output: {label: Oil output, unit: million barrels a day, formula: oilq, steps: *adjust}
  oil_output_trend: {label: Trend of oil output, formula: oil_output, steps: *log_hp, unit: million barrels a day}
  yo_obs: {formula: log(oil_output / oil_output_trend), checks: *cycle, unit: fraction}
  real_wage: {label: Real wage, unit: "manat a month, 2005 prices", formula: 100 * wage / consumer_prices, steps: *adjust}
  real_wage_trend:
    label: Trend of the real wage
    unit: manat a month, 2005 prices
    formula: real_wage
    steps: *log_hp
  w_obs: {formula: log(real_wage / real_wage_trend), checks: *cycle, unit: fraction}

  consumption_annual:
    label: Annual household consumption
    unit: million manat
    source: national_accounts
    find: [Azerbaijan, Household consumption expenditure (including Non-profit institutions serving households)]
    steps: [{window: {from: 2005}}, {units: {from: one, to: million}}]
  consumption:
    label: Household consumption
    unit: million manat
    formula: household_income
    steps: [{benchmark: consumption_annual}]
    status: proxy
    why: consumption is annual; the quarters, and the periods after the last annual figure, follow income
  real_consumption:
    <<: &real {unit: "million manat, 2005 prices", steps: *adjust}
    label: Real household consumption
    formula: 100 * consumption / consumer_prices
  real_consumption_trend:
    label: Trend of household consumption
    unit: million manat, 2005 prices
    formula: real_consumption
    steps: *log_hp
  c_obs: {formula: log(real_consumption / real_consumption_trend), checks: *cycle, unit: fraction}
  real_investment: {<<: *real, label: Real fixed investment, formula: 100 * investment / consumer_prices}
  real_investment_trend:
    label: Trend of fixed investment
    unit: million manat, 2005 prices
    formula: real_investment
    steps: *log_hp
  i_obs: {formula: log(real_investment / real_investment_trend), checks: *cycle, unit: fraction}
  government_annual:
    label: Annual government consumption
    unit: million manat
    source: national_accounts
    find: [Azerbaijan, General government final consumption expenditure]
    steps: [{window: {from: 2005}}, {units: {from: one, to: million}}]
    checks: {accept: [{rule: jumps, periods: 2007, why: the oil boom}]}
  government:
    label: Government consumption, seasonally adjusted
    unit: million manat
    formula: budget_spending
    steps: [seasonal_adjust, {benchmark: government_annual}]
    status: proxy
    why: government consumption is annual; the quarters, and the periods after the last annual figure, follow spending
  real_government: {label: Real government consumption, unit: "million manat, 2005 prices", formula: 100 * government / cpi}
  real_government_trend:
    label: Trend of government consumption
    unit: million manat, 2005 prices
    formula: real_government
    steps: *log_hp
  g_obs: {formula: log(real_government / real_government_trend), checks: *cycle, unit: fraction}
  real_imports:
    label: Real imports
    unit: million dollars over the US CPI
    formula: 100 * imports / us_cpi
    steps: *adjust
    status: proxy
    why: goods only, and import prices are not published; US consumer prices stand in
  real_imports_trend:
    label: Trend of imports
    unit: million dollars over the US CPI
    formula: real_imports
    steps: *log_hp
  im_obs: {formula: log(real_imports / real_imports_trend), checks: *cycle, unit: fraction}

  foreign_assets:
    label: Net foreign assets of the banking system
    unit: million manat
    source: bulletin
    sheet: "2.1"
    frequency: monthly
    find: Net Foreign Assets
    steps: [{window: {from: 2005}}, {aggregate: mean}]
  real_foreign_assets:
    <<: *real
    label: Real net foreign assets
    formula: 100 * foreign_assets / consumer_prices
    status: proxy
    why: the Central Bank's own are not published; these are the whole banking system's
  real_foreign_assets_trend:
    label: Trend of net foreign assets
    unit: million manat, 2005 prices
    formula: real_foreign_assets
    steps: *log_hp
  nfa_obs: {formula: log(real_foreign_assets / real_foreign_assets_trend), checks: *cycle, unit: fraction}
  base_money:
    label: Base money in manat
    unit: million manat
    source: bulletin
    sheet: "2.5"
    frequency: monthly
    find: "Monetary base, in manat"
    steps: [{aggregate: mean}]
  real_money: {<<: *real, label: Real base money, formula: 100 * base_money / consumer_prices}
  real_money_trend:
    label: Trend of base money
    unit: million manat, 2005 prices
    formula: real_money
    steps: *log_hp
  m_obs: {formula: log(real_money / real_money_trend), checks: *cycle, unit: fraction}
