# The variables of FORSAZ, seasonally adjusted. docs/models/forsaz.md lists the proxies.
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
  # X-13, not STL: where the trend turns at the end of the data, STL puts the turn into the seasonal factors.

  # ---- Output
  yn: {formula: non_oil_volume, steps: &adjust [seasonal_adjust]}
  yo: {formula: oil_volume, steps: *adjust}
  y: yn + yo
  ynstar: {formula: yn, steps: [{hp_trend: {lambda: 100, log: true}}]}

  # ---- Budget
  b: {formula: budget_spending, steps: *adjust}
  government_annual:
    label: Annual government consumption
    unit: million manat
    source: national_accounts
    find: [Azerbaijan, General government final consumption expenditure]
    steps: [{window: {from: 2005}}, {units: {from: one, to: million}}]
    checks: {accept: [{rule: jumps, periods: 2007, why: the oil boom; before the sample}]}
  g:
    formula: b
    steps: [{benchmark: government_annual}]
    status: proxy
    why: government consumption is annual; the quarters, and the periods after the last annual figure, follow spending
  ig:
    formula: b - g
    status: proxy
    why: public investment is not published; this is all spending other than consumption, transfers included
  taxes_adjusted: {formula: taxes, steps: *adjust, label: "Tax revenue, seasonally adjusted", unit: million manat}
  gdp_adjusted: {formula: gdp_nominal, steps: *adjust, label: "Nominal GDP, seasonally adjusted", unit: million manat}
  to:
    formula: taxes_adjusted * 91.3 * oilq * po / e / gdp_adjusted
    steps: &with_oil
      - extend: {rule: ratio, with: po, over: 4, why: the oil price is known for longer; this follows it}
    status: proxy
    why: taxes are not published by sector; oil is taken to pay in proportion to the value of its output in GDP
  tno: taxes_adjusted - to
  t: 100 * tno / p + 50 * to / (po / e)

  # ---- Money
  m:
    source: bulletin
    sheet: "2.5"
    frequency: monthly
    find: Monetary base, in manat
    steps: [{aggregate: mean}, seasonal_adjust]
  reserves:
    label: Official foreign reserves
    unit: million dollars
    source: bulletin
    sheet: "2.2"
    frequency: monthly
    find: "Official foreign reserves, mln. US dollars"
    steps: [{aggregate: mean}]
  nfa:
    formula: reserves / e
    status: proxy
    why: the Central Bank's foreign liabilities are not published, so these are its gross reserves
  nda: m - nfa

  # ---- Prices and trade
  p: {formula: consumer_prices, steps: *adjust}
  pstar: {formula: partner_prices, steps: *adjust}
  q: p * neer / pstar
  e: 1 / manat_per_dollar
  neer_ex_usd: (neer / e^0.06)^(1 / 0.94)
  po: oil_price
  pus:
    source: foreign_cpi
    find: United States
    steps: [{window: {from: 2005}}, {aggregate: mean}, seasonal_adjust]
  im: {formula: imports, steps: *adjust, status: proxy, why: &goods "goods only: the bulletin gives services as a balance"}
  ex: {formula: oil_exports + other_exports, steps: *with_oil, status: proxy, why: *goods}
