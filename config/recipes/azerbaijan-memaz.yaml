# The variables of MEMAZ. docs/models/memaz.md lists the proxies.
extends: azerbaijan-structural.yaml

sources:   # each delay, in days after the end of a period, is approximate
  labour_force:
    folder: wdi-labour-force
    file: "*labour_force*.csv"
    publisher: World Bank, World Development Indicators
    url: https://data.worldbank.org/indicator/SL.TLF.TOTL.IN
    delay: 180
  foreign_gdp:
    folder: gem-gdp
    file: "*gdp_real_lcu_sa*.xlsx"
    sheet: quarterly
    publisher: World Bank, Global Economic Monitor
    url: https://datacatalog.worldbank.org/search/dataset/0037798
    delay: 75

series:
  # ---- Output and demand
  gdp: gdp_nominal
  gdpn: non_oil_nominal
  gdpo:
    formula: gdp - gdpn
    status: proxy
    why: the bulletin has no oil GDP; the remainder also holds net taxes on products
  oext:
    formula: 91.3 * oilq * oilp * e
    status: proxy
    why: the value of extraction is not in the bulletin; this is the quarter's barrels at the Brent price, without gas
  discrepancy_o: gdpo - 1.044444 * oext
  hdi: {formula: household_income, status: proxy, why: the bulletin gives income before taxes}
  consumption_annual:
    label: Annual household consumption
    unit: million manat
    source: national_accounts
    find: [Azerbaijan, Household consumption expenditure (including Non-profit institutions serving households)]
    steps: [{window: {from: 2005}}, {units: {from: one, to: million}}]
  hfce:
    formula: hdi
    steps: [{benchmark: consumption_annual}]
    status: proxy
    why: consumption is annual; the quarters, and the periods after the last annual figure, follow income
  gfcf:
    formula: investment
    status: proxy
    why: private investment is not published apart; the public part, also in spending, comes off the discrepancy
  discrepancy: gdp - hfce - gfcf - be - nx
  y: gdp_volume
  yn: non_oil_volume
  yo: oil_volume
  relpn: 100 * gdpn / (cpi * yn)

  # ---- Supply
  real_investment:
    label: Fixed investment over consumer prices
    unit: million manat, 2005 prices
    formula: 100 * investment / cpi
  real_non_oil: {formula: 100 * gdpn / cpi, label: Non-oil GDP over consumer prices, unit: "million manat, 2005 prices"}
  csn_real:
    formula: real_investment
    steps: [{perpetual_inventory: {depreciation: 0.0143, at: 2005, ratio: 2.5, output: real_non_oil}}]
    status: assumed
    why: >
      no non-oil capital stock is published. All investment is cumulated from 2.5 years of non-oil output in 2005,
      less 5.6% a year, the Penn World Table's depreciation rate
  csn: csn_real * cpi / 100
  empn:
    source: labour_force
    find: AZE
    steps:
      - window: {from: 2005}
      - units: {from: one, to: thousand}
      - disaggregate: {method: denton, of: mean}
    status: proxy
    why: there is no non-oil employment; this is the annual labour force, spread smoothly over the quarters
  lpn: 100 * (gdpn / cpi) / (empn / 1000)
  ulc: w * empn / (gdpn / cpi) / 200
  ulc_sa: {formula: ulc, steps: [{seasonal_adjust: {factors: ulc_season}}]}
  trend_cycle: "@movav(100 * gdp / cpi, 4)"

  # ---- Budget
  be: budget_spending
  br: budget_revenue
  tax: taxes
  other_revenue:
    formula: 0.05 * br
    status: assumed
    why: revenue is not published by kind; a twentieth is taken to be neither tax nor transfer
  sofaz:
    formula: br - tax - other_revenue
    status: proxy
    why: the Oil Fund's transfers are not in these files; this is what remains of revenue

  # ---- Money, prices and wages
  m1:
    source: bulletin
    sheet: "2.4"
    frequency: monthly
    find: M1 money aggregate
    steps: [{aggregate: last}]
    checks: {accept: [{rule: jumps, periods: 2009Q1, why: the global financial crisis}]}
  # Table 3.2 has day and month swapped in its dates of 2010 to 2020, and lacks two months of this loan rate.
  dral:
    <<: &rates {source: bulletin, sheet: "3.2", swapped_dates: true, steps: [{window: {from: 2005}}, {aggregate: mean}]}
    find: [On time deposits and savings, from 1 year to 5 years, Manatla]
  dras: {<<: *rates, find: [On time deposits and savings, from 9 month to 1 year, Manatla]}
  cral:
    <<: *rates
    find: [On loans, from 1 year to 3 years, Manatla]
    steps: [{window: {from: 2005}}, {interpolate: [2016-02, 2016-03]}, {aggregate: mean}]
    checks: {accept: [{rule: jumps, periods: 2011Q1, why: unexplained; the rate is erratic in 2010}]}
  rcral: cral - 100 * (cpi / cpi(-1) - 1)
  rdras: dras - 100 * (cpi / cpi(-1) - 1)
  cpi: consumer_prices
  admpi:
    formula: "@movav(cpi(-1), 4)"
    status: proxy
    why: administered prices are not published; they are taken to follow consumer prices of the past year
  mpi:
    formula: 100 * cpif / neer
    status: proxy
    why: import prices are not published; these are the partners' consumer prices in manat
  w: wage
  wm:
    values: {2008Q1: 60, 2008Q4: 75, 2010Q4: 85, 2012Q1: 93.5, 2013Q4: 105, 2017Q1: 116, 2018Q1: 130,
             2019Q2: 180, 2019Q4: 250, 2022Q1: 300, 2023Q1: 345, 2025Q1: 400}
    why: the statutory minimum wage from its first full quarter; it is in no file, and was not checked against the decrees

  # ---- Abroad
  e: manat_per_dollar
  oilp: oil_price
  xo: oil_exports
  xn: other_exports
  m: imports
  x: xn + xo
  nx: (x - m) * e
  cpif: partner_prices
  cpifn: cpi * neern / reern
  gdp_ru:
    source: foreign_gdp
    find: Russian Federation
    steps: [{window: {from: 2005}}, {units: {from: million, to: billion}}]

  # ---- Monthly series, for a nowcast. The months of the volumes add up to the quarters of y and yn.
  # Each December holds the year's revision, and before 2011 that swamps the month.
  gdp_shape:
    label: Nominal GDP in the months of 2018
    unit: million manat
    <<: &main {source: bulletin, sheet: "1.1", frequency: monthly}
    find: [Gross Domestic Product, Total]
    steps: &base_year [{window: {from: 2018, to: 2018}}, decumulate]
  non_oil_shape:
    label: Non-oil GDP in the months of 2018
    unit: million manat
    <<: *main
    find: [Non-oil GDP, Total]
    steps: *base_year
  gdp_monthly:
    label: Real GDP, monthly
    unit: million manat, 2018 prices
    <<: *main
    find: [Gross Domestic Product, "Growth rate, %"]
    steps: [{chain: {on: year_to_date, base: 2018, level: gdp_shape}}, {window: {from: 2011}}]
  non_oil_monthly:
    label: Real non-oil GDP, monthly
    unit: million manat, 2018 prices
    <<: *main
    find: [Non-oil GDP, "Growth rate, %"]
    steps: [{chain: {on: year_to_date, base: 2018, level: non_oil_shape}}, {window: {from: 2011}}]
  cpi_monthly:
    label: Consumer prices, monthly
    unit: 2005 = 100
    <<: *main
    find: [Consumer Price Index, "monthly, %"]
    steps: [{chain: {on: previous_period, base: 2005, written: percent}}, {window: {from: 2005}}]
