# Foreign prices, world trade and the working-age population from the publishers' own files.
# docs/models/kazakhstan.md says where to get each. Where a file ends early, the bundled figures carry on.
extends: kazakhstan.yaml
frequency: quarterly

sources:   # each delay, in days after the end of a period, is approximate
  world_prices:
    file: "*cpi*nsa*.xlsx"
    sheet: monthly
    publisher: World Bank, Global Economic Monitor (CPI, not seasonally adjusted)
    url: https://datacatalog.worldbank.org/search/dataset/0037798
    delay: 30
  world_trade:
    file: cpb*world*trade*monitor*.xlsx
    sheet: trade_out
    publisher: CPB World Trade Monitor
    url: https://www.cpb.nl/en/worldtrademonitor
    delay: 55
  wdi_kazakhstan:
    file: API_KAZ_*.csv
    publisher: World Bank, World Development Indicators
    url: https://data.worldbank.org/country/kazakhstan
    delay: 180

series:
  cpir_monitor:
    label: Consumer prices in Russia, from the World Bank
    unit: index
    source: world_prices
    find: Russian Federation
    steps: &recent [{window: {from: 2009}}]
  cpic_monitor:
    label: Consumer prices in China, from the World Bank
    unit: index
    source: world_prices
    find: China
    steps: *recent
  uscpi_monitor:
    label: Consumer prices in the United States, from the World Bank
    unit: index
    source: world_prices
    find: United States
    steps: *recent
  # Growth on a year earlier carries the Monitor's seasonal pattern on.
  cpir_later:
    label: Consumer prices in Russia, from the bundled figures
    unit: index
    source: foreign
    find: russia_prev_month_100
    steps: [{chain: {on: previous_period, base: 2010}}]
  cpic_later:
    label: Consumer prices in China, from the bundled figures
    unit: index
    source: foreign
    find: china_yoy_pct
    steps: [{chain: {on: year_earlier, base: 2024, level: cpic_monitor, written: percent}}]
  uscpi_adjusted:
    label: Consumer prices in the United States, seasonally adjusted
    unit: index
    source: foreign
    find: us_index_sa
    steps: [{interpolate: {periods: 2025-10, by: growth}}]
  uscpi_later:
    label: Consumer prices in the United States, from the bundled figures
    unit: index
    formula: 100 * uscpi_adjusted / uscpi_adjusted(-12)
    steps: [{chain: {on: year_earlier, base: 2024, level: uscpi_monitor}}]
  cpir: {formula: cpir_monitor, steps: [{fill: {with: cpir_later, where: after, by: ratio}}, {aggregate: mean}, {rebase: 2010}]}
  cpic: {formula: cpic_monitor, steps: [{fill: {with: cpic_later, where: after, by: ratio}}, {aggregate: mean}, {rebase: 2010}]}
  uscpi: {formula: uscpi_monitor, steps: [{fill: {with: uscpi_later, where: after, by: ratio}}, {aggregate: mean}, {rebase: 2010}]}

  partner_gdp:
    label: Real GDP of trading partners
    unit: index
    source: partners
    find: partner_gdp_prev_year_100
    steps: [{chain: {on: year_earlier, base: 2014, level: euro_area_gdp}}]
  wtrade:
    source: world_trade
    find: tgz_w1_qnmi_sn
    steps:
      - window: {from: 2009}
      - aggregate: mean
      - fill: {with: partner_gdp, where: after, by: ratio, status: proxy, why: "after the file ends, partner GDP"}
      - rebase: 2010
    checks: {accept: [{rule: jumps, periods: 2020, why: the pandemic}]}

  pop1564:
    source: wdi_kazakhstan
    find: SP.POP.1564.TO
    steps:
      - window: {from: 2009}
      - units: {from: one, to: thousand}
      - disaggregate: {method: constant_growth, of: mean}
