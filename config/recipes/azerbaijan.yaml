# Azerbaijan: what every model needs, from the Central Bank's bulletin and the oil price.
# Amounts are million manat or dollars a quarter, and nothing is seasonally adjusted.
# The names are spelled out, since the models use m, e and y for different things.
frequency: quarterly

sources:   # each delay, in days after the end of a period, is approximate
  bulletin:
    folder: cbar-bulletin
    file: "*statistical_bulletin*.xlsx"
    publisher: Central Bank of the Republic of Azerbaijan
    url: https://www.cbar.az/page-40/statistical-bulletin
    delay: 25
  brent:
    folder: eia-brent
    file: "*brent*.csv"
    publisher: US Energy Information Administration
    url: https://www.eia.gov/dnav/pet/hist/RBRTEm.htm
    delay: 5

series:
  # ---- Table 1.1 is year to date. December holds the revised annual total; in the years named under
  # `revised`, the revision is so large that it is spread over the year.
  gdp_nominal:
    label: Nominal GDP
    unit: million manat
    <<: &main {source: bulletin, sheet: "1.1", frequency: monthly}
    find: [Gross Domestic Product, Total]
    steps: [{decumulate: {revised: 2005 to 2011}}, {aggregate: sum}]
  non_oil_nominal:
    label: Non-oil GDP, without net taxes on products
    unit: million manat
    <<: *main
    find: [Non-oil GDP, Total]
    steps: [{decumulate: {revised: [2005 to 2012, 2015, 2016]}}, {aggregate: sum}]
  # Volumes are chained from 2018, a calm year whose quarters give the seasonal shape.
  gdp_volume:
    label: Real GDP
    unit: million manat, 2018 prices
    <<: *main
    find: [Gross Domestic Product, "Growth rate, %"]
    steps:
      - aggregate: last
      - chain: {on: year_to_date, base: 2018, level: gdp_nominal}
      - window: {from: 2005}
  non_oil_volume:
    label: Real non-oil GDP
    unit: million manat, 2018 prices
    <<: *main
    find: [Non-oil GDP, "Growth rate, %"]
    steps:
      - aggregate: last
      - chain: {on: year_to_date, base: 2018, level: non_oil_nominal}
      - window: {from: 2005}
    checks:
      accept:
        - rule: jumps
          periods: 2005Q4
          why: the index was revised up each December to 2010, so chaining backwards wears down the early fourth quarters
  investment:
    label: Investment in fixed capital
    unit: million manat
    <<: *main
    find: [Capital investments, Total]
    steps: [decumulate, {aggregate: sum}]
  household_income:
    label: Household income
    unit: million manat
    <<: *main
    find: [Nominal income of population, Total]
    steps: [decumulate, {aggregate: sum}]
  wage:
    label: Average wage
    unit: manat a month
    <<: *main
    find: [Nominal average monthly wage, Total]
    steps: [{decumulate: {of: mean, revised: 2007}}, {aggregate: mean}]
    checks: {accept: [{rule: jumps, periods: 2020Q2, why: the pandemic}]}
  consumer_prices:
    label: Consumer prices
    unit: 2005 = 100
    <<: *main
    find: [Consumer Price Index, "monthly, %"]
    steps: [{chain: {on: previous_period, base: 2005, written: percent}}, {window: {from: 2005}}, {aggregate: mean}]
    checks: {growth: [-5, 30]}

  # ---- Table 1.3 is year to date too, and lacks November 2013.
  budget_revenue: &budget
    label: State budget revenue
    unit: million manat
    source: bulletin
    sheet: "1.3"
    frequency: monthly
    find: Budget revenue
    steps: [{interpolate: {periods: 2013-11, by: year_to_date}}, decumulate, {aggregate: sum}]
  budget_spending: {<<: *budget, label: State budget expenditure, find: Budget expenditure}

  # ---- Table 1.4 has annual and nine-month columns among the quarters, and negative imports.
  oil_exports:
    label: Exports of oil and gas
    <<: &payments {source: bulletin, sheet: "1.4", frequency: quarterly, unit: million dollars, delay: 80}
    find: [Export of goods, Oil and gas sector]
    steps: [{window: {from: 2005}}]
  other_exports:
    label: Other exports of goods
    <<: *payments
    find: [Export of goods, Other sectors]
    steps: [{window: {from: 2005}}]
  imports:
    label: Imports of goods
    <<: *payments
    find: Import of goods
    steps: [{window: {from: 2005}}, {scale: -1}]

  # ---- Exchange rates. A rise in an effective rate is an appreciation.
  manat_per_dollar:
    label: Manat per dollar
    unit: manat
    source: bulletin
    sheet: "2.16"
    frequency: monthly
    find: US dollar
    steps: [{aggregate: mean}]
    checks: &devaluation
      accept: [{rule: jumps, periods: 2015Q1 to 2016Q1, why: the manat was devalued in February and December 2015}]
  neer: &effective
    label: Nominal effective exchange rate
    unit: December 2000 = 100
    source: bulletin
    sheet: "1.6"
    frequency: monthly
    find: [Nominal effective exchange rate (NEER), Total]
    steps: [{aggregate: mean}]
    checks: *devaluation
  reer: {<<: *effective, label: Real effective exchange rate, find: [Real effective exchange rate (REER), Total]}
  neern:
    <<: *effective
    label: Nominal effective exchange rate, non-oil trade
    find: [Nominal effective exchange rate (NEER), Non-oil sector]
  reern:
    <<: *effective
    label: Real effective exchange rate, non-oil trade
    find: [Real effective exchange rate (REER), Non-oil sector]
  partner_prices:
    label: Consumer prices of trading partners
    unit: index
    formula: consumer_prices * neer / reer

  oil_price:
    label: Brent oil price
    unit: dollars a barrel
    source: brent
    find: Price
    steps: [{window: {from: 2005}}, {aggregate: mean}]
    checks: {range: [5, 300]}
