# Kazakhstan, from the figures in data/raw/kazakhstan-figures. They are second-hand: see the README there.
# Amounts are billion tenge, rates are fractions, and nothing is seasonally adjusted.
frequency: quarterly

sources:   # each delay, in days after the end of a period, is approximate
  nominal: &bureau {folder: kazakhstan-figures, file: bns_gdp_expenditure_nominal_q.csv, publisher: Bureau of National Statistics, delay: 120}
  levels: {<<: *bureau, file: bns_gdp_expenditure_2010prices_q.csv, delay: 120}
  volumes: {<<: *bureau, file: bns_gdp_expenditure_volume_index_ytd_q.csv, delay: 120}
  labour: {<<: *bureau, file: bns_labour_q.csv, delay: 45}
  oil: {<<: *bureau, file: bns_oil_exports_m.csv, delay: 45}
  indicator: {<<: *bureau, file: bns_short_term_indicator_m.csv, delay: 15}
  industry: {<<: *bureau, file: bns_industrial_output_yoy_m.csv, delay: 17}
  prices: {<<: *bureau, file: bns_cpi_mom_m.csv, delay: 3}
  reer: &bank {folder: kazakhstan-figures, file: nbk_reer_m.csv, publisher: National Bank, delay: 30}
  euro: {<<: *bank, file: nbk_kzt_per_eur_m.csv, delay: 1}
  survey: {<<: *bank, file: nbk_business_activity_index_m.csv, delay: 3}
  taxes: &ministry {folder: kazakhstan-figures, file: minfin_state_budget_taxes_ytd_q.csv, publisher: Ministry of Finance, delay: 30}
  revenue: {<<: *ministry, file: minfin_state_budget_revenue_groups_ytd_q.csv, delay: 30}
  budget: {<<: *ministry, file: minfin_state_budget_totals_q.csv, delay: 30}
  rates: {folder: kazakhstan-figures, file: rates_and_prices_q.csv, publisher: "Bureau of National Statistics, National Bank and others", delay: 3}
  foreign: {folder: kazakhstan-figures, file: foreign_cpi_m.csv, publisher: "Eurasian Economic Commission, IMF, US Bureau of Labor Statistics", delay: 20}
  partners: {folder: kazakhstan-figures, file: partner_gdp_q.csv, publisher: "ECB, and the compiler's own calculation", delay: 70}
  annual: {folder: kazakhstan-figures, file: annual.csv, publisher: "IMF, Bureau of National Statistics, Ministry of Finance", delay: 180}
  regulator: {folder: kazakhstan-figures, file: ardfm_macrokz_q.csv, publisher: Financial regulator (ARDFM), delay: 45}
  pwt: {folder: kazakhstan-figures, file: pwt91_annual.csv, publisher: Penn World Table 9.1, delay: 600}

series:
  # ---- National accounts at current prices
  gdpn: {source: nominal, find: GDP, steps: &billions [{units: {from: million, to: billion}}]}
  cn: {source: nominal, find: HOUSEHOLDS, steps: *billions}
  gn: {source: nominal, find: GOVERNMENT, steps: *billions}
  invn: {source: nominal, find: GFCF, steps: *billions, label: Fixed investment at current prices, unit: billion tenge}
  exn: {source: nominal, find: EXPORTS, steps: *billions}
  impn: {source: nominal, find: IMPORTS, steps: *billions}
  stocks_n:
    label: Change in inventories at current prices
    unit: billion tenge
    source: nominal
    find: INVENTORIES
    steps: *billions

  # ---- Volumes. The index is year to date on a year earlier, chained from the values of 2010.
  # GDP is that chain, so its growth is the official one. In the components the chain's seasonal shape
  # drifts, so they keep its annual volumes and take the seasonal pattern of the levels at 2010 prices.
  # The other quarterly moves of those levels are left out: they disagree with the index and do not add up to GDP.
  gdpr:
    source: volumes
    find: GDP
    steps: [{chain: {on: year_to_date, base: 2010, level: gdpn}}]
    checks: {growth: [-12, 15]}
  cr_chain:
    label: Private consumption, chained
    unit: billion tenge, 2010 prices
    source: volumes
    find: HOUSEHOLDS
    steps: [{chain: {on: year_to_date, base: 2010, level: cn}}]
  gr_chain:
    label: Government consumption, chained
    unit: billion tenge, 2010 prices
    source: volumes
    find: GOVERNMENT
    steps: [{chain: {on: year_to_date, base: 2010, level: gn}}]
  invr_chain:
    label: Fixed investment, chained
    unit: billion tenge, 2010 prices
    source: volumes
    find: GFCF
    steps: [{chain: {on: year_to_date, base: 2010, level: invn}}]
  exr_chain:
    label: Exports, chained
    unit: billion tenge, 2010 prices
    source: volumes
    find: EXPORTS
    steps: [{chain: {on: year_to_date, base: 2010, level: exn}}]
  impr_chain:
    label: Imports, chained
    unit: billion tenge, 2010 prices
    source: volumes
    find: IMPORTS
    steps: [{chain: {on: year_to_date, base: 2010, level: impn}}]
  cr_sa:
    label: Private consumption, published level, seasonally adjusted
    unit: million tenge, 2010 prices
    source: levels
    find: HOUSEHOLDS
    steps: [{seasonal_adjust: {method: stl, factors: cr_season}}]
  gr_sa:
    label: Government consumption, published level, seasonally adjusted
    unit: million tenge, 2010 prices
    source: levels
    find: GOVERNMENT
    steps: [{seasonal_adjust: {method: stl, factors: gr_season}}]
  invr_sa:
    label: Fixed investment, published level, seasonally adjusted
    unit: million tenge, 2010 prices
    source: levels
    find: GFCF
    steps: [{seasonal_adjust: {method: stl, factors: invr_season}}]
  exr_sa:
    label: Exports, published level, seasonally adjusted
    unit: million tenge, 2010 prices
    source: levels
    find: EXPORTS
    steps: [{seasonal_adjust: {method: stl, factors: exr_season}}]
  impr_sa:
    label: Imports, published level, seasonally adjusted
    unit: million tenge, 2010 prices
    source: levels
    find: IMPORTS
    steps: [{seasonal_adjust: {method: stl, factors: impr_season}}]
  cr: &component
    formula: cr_season
    steps: [{benchmark: cr_chain}]
    status: proxy
    why: the years are official; the quarters are interpolated along the seasonal pattern
  gr: {<<: *component, formula: gr_season, steps: [{benchmark: gr_chain}]}
  invr: {<<: *component, formula: invr_season, steps: [{benchmark: invr_chain}]}
  exr: {<<: *component, formula: exr_season, steps: [{benchmark: exr_chain}]}
  impr: {<<: *component, formula: impr_season, steps: [{benchmark: impr_chain}]}
  inventr: gdpr - cr - gr - invr - exr + impr
  inventr_share:
    label: Inventories and discrepancy
    unit: share of real GDP
    formula: inventr / gdpr
    checks: {range: [-0.25, 0.25]}   # the paper's worst quarter is -14%, and -60% in its official figures
  demandr: cr + invr + gr + exr
  gdpdef: 100 * gdpn / gdpr
  cdef: 100 * cn / cr
  gdef: 100 * gn / gr
  expdef: 100 * exn / exr
  impdef: 100 * impn / impr

  # ---- Trade
  oil_usd:
    label: Oil exports
    unit: thousand dollars
    source: oil
    find: oil_exports_thousand_usd
    steps: [{interpolate: 2022-09}, {aggregate: sum}]
  oildef:
    label: Brent oil price in tenge
    unit: 2010 = 100
    formula: oilpusd * kztusd
    steps: [{rebase: 2010}]
  oil_volume:   # over the price of oil itself: the deflator of all exports would leave half of each price move in the volume
    label: Oil exports, from customs
    unit: billion tenge, 2010 prices
    formula: 100 * (oil_usd(+1) * kztusd / 1e6) / oildef
    status: proxy
    why: >
      the customs value of the next quarter over the Brent price. Customs record oil late: its changes have a
      correlation of 0.8 with those of total exports a quarter before, and 0.3 in the same quarter
  exoilr:
    formula: exr
    steps: [{benchmark: oil_volume}, {window: {from: 2014Q4}}]
    status: proxy
    why: the years are customs values over the Brent price; the quarters follow total exports
  exoiln:
    formula: exoilr * expdef / 100
    status: proxy
    why: the model has one price for all exports, so this is the volume at that price and not the customs value
  exothern: exn - exoiln
  exotherr: exr - exoilr
  can: exn - impn

  # ---- Labour
  emp: {source: labour, find: employed_thousand}
  unemprate:
    source: labour
    find: unemployment_rate_pct
    steps: [{units: {from: percent, to: fraction}}]
    checks: {range: [0.02, 0.2]}
  lforce: emp / (1 - unemprate)
  unemp: lforce - emp
  wage_regulator:
    label: Average wage, from the regulator's figures
    unit: tenge a month
    source: regulator
    find: wage_kzt_month_derived
  wageav:
    source: labour
    find: wage_kzt_month
    steps:
      - fill: {with: wage_regulator, by: as_is, where: before, status: proxy, why: "before 2015, the regulator's real wage times its CPI"}
  wageavr: 100 * wageav / cpi
  prod: gdpr / emp
  ulc1: wageav / prod
  population_bureau: {source: annual, find: population_bns, label: "Population, from the Bureau", unit: persons}
  population:
    label: Population
    unit: thousand
    source: annual
    steps:
      - fill: {with: population_bureau, where: after, by: ratio}
      - splice: {at: 2022, keep: earlier}   # the census added 2%
      - units: {from: one, to: thousand}
      - disaggregate: {method: constant_growth, of: mean}
  pop1564:
    formula: 0.65 * population
    status: proxy
    why: there is only total population; the share of ages 15 to 64 is taken as 65% throughout

  # ---- Supply
  depr_pwt:
    label: Depreciation rate of the Penn World Table
    unit: fraction a year
    source: pwt
    find: delta
    steps: [{window: {from: 2009, to: 2014}}, {disaggregate: {method: repeat, of: mean}}]
  depr_paper:
    label: Depreciation rate of the paper
    unit: fraction a year
    values: {2015Q1: 0.03}
    why: "from 2015, the paper's 3% a year"
  depr_annual:
    label: Annual depreciation rate
    unit: fraction a year
    formula: depr_pwt
    steps: [{fill: {with: depr_paper, by: as_is, where: after}}]
    checks: {accept: [{rule: jumps, periods: 2015Q1, why: the paper's rate takes over}]}
  depr: 1 - (1 - depr_annual)^0.25
  capsr:
    formula: invr
    steps: [{perpetual_inventory: {depreciation: depr, at: 2010, ratio: 2.66, output: gdpr}}]
    status: assumed
    why: no capital stock is published; the paper's capital-output ratio for 2001 is applied to 2010, where these data begin
  tfp: gdpr * 1e9 / (exp(6.468) * (capsr * 1e9)^0.44 * (emp * 1e3)^0.56)
  # Padding keeps the season of the last quarter from bending the end of the trend.
  hp_tfp: {formula: tfp, steps: [{hp_trend: {pad: 12}}]}
  hp_nairu: {formula: unemprate, steps: [{hp_trend: {pad: 12}}]}
  ypot: exp(6.468) * (capsr * 1e9)^0.44 * (lforce * (1 - hp_nairu) * 1e3)^0.56 * hp_tfp / 1e9
  ygap: (gdpr - ypot) / ypot

  # ---- Prices, interest and exchange rates
  cpi_regulator: {source: regulator, find: cpi, label: "Consumer prices, from the regulator", unit: index}
  cpi:
    source: rates
    find: cpi_dec2010_100
    steps: [{splice: {with: cpi_regulator, overlap: 4}}, {rebase: 2010}]
    checks: {growth: [-5, 30]}
  infl: cpi / cpi(-4) - 1
  tonia: {source: rates, find: tonia_pct, label: Overnight rate (TONIA), unit: percent}
  nbrkr:
    source: rates
    find: base_rate_pct
    steps:
      - fill: {with: tonia, by: as_is, where: before, status: proxy, why: "the base rate began in 2015; before it, the overnight rate"}
      - units: {from: percent, to: fraction}
    checks: {range: [0, 0.5]}
  yield_1y:
    label: One-year government bond yield
    unit: percent
    source: regulator
    find: govsec_rate_kzt_1y
    checks: {accept: [{rule: jumps, periods: 2015Q4, why: rates rose when the tenge was floated}]}
  yield_7y:
    label: Seven-year government bond yield
    unit: percent
    source: regulator
    find: govsec_rate_kzt_7y
    checks: {accept: [{rule: jumps, periods: 2011Q4, why: unexplained but before the sample of the yield's equation}]}
  midgovb:
    formula: (yield_1y + yield_7y) / 200
    status: proxy
    why: there is no medium-term yield; this is the mean of the one-year and the seven-year yield
  ucc: midgovb + 1 - (1 - depr)^4 - infl
  fedr:
    source: rates
    find: fed_funds_pct
    steps: [{units: {from: percent, to: fraction}}]
    checks: {accept: [{rule: jumps, periods: [2020Q2, 2022Q2], why: cut to near zero and raised again}]}
  kztusd:
    source: rates
    find: kzt_per_usd
    checks: {accept: [{rule: jumps, periods: 2015Q4, why: the tenge was floated}]}
  rubusd: {source: rates, find: rub_per_usd, label: Roubles per dollar, unit: roubles}
  kztrub: kztusd / rubusd
  kzteur: {formula: kzteur_monthly, steps: [{aggregate: mean}]}
  usdeur: {formula: kzteur / kztusd, label: Dollars per euro, unit: dollars}
  reer38:
    source: reer
    find: reer_dec2016_100
    steps: [{aggregate: mean}]
    status: proxy
    why: the National Bank's index; its basket is not confirmed to be the paper's 38 countries

  # ---- Abroad
  oilpusd: {source: rates, find: brent_usd, checks: {range: [5, 300]}}
  cpir:
    source: foreign
    find: russia_prev_month_100
    steps: [{chain: {on: previous_period, base: 2010}}, {aggregate: mean}]
  cpic:
    source: foreign
    find: china_yoy_pct
    steps: [{chain: {on: year_earlier, base: 2010, written: percent}}, {aggregate: mean}]
    checks:
      accept: [{rule: steps, periods: 2010, why: "the model takes only growth on a year earlier, which has no season"}]
  uscpi:
    source: foreign
    find: us_index_sa
    steps: [{interpolate: {periods: 2025-10, by: growth}}, {aggregate: mean}, {rebase: 2010}]
  euro_area_gdp:
    label: Real GDP of the euro area
    unit: million euros, constant prices
    source: partners
    find: euro_area_real_gdp
    checks: {accept: [{rule: jumps, periods: 2020Q2, why: the pandemic}]}
  wtrade:
    source: partners
    find: partner_gdp_prev_year_100
    steps:
      - chain: {on: year_earlier, base: 2014, level: euro_area_gdp}
      - splice: {with: euro_area_gdp}
      - rebase: 2010
    status: proxy
    why: there is no world trade index; this is export-weighted partner GDP, and euro-area GDP before 2015

  # ---- State budget. Taxes are published from 2018, cumulated from January.
  vat: &tax
    source: taxes
    steps:
      - decumulate
      - units: {from: million, to: billion}
      - &back
        extend:
          rule: ratio
          with: gdpn
          over: 4
          where: before
          why: before 2018, the share of GDP in 2018; it enters household income but no tax equation's sample
  inctaxcorp: {<<: *tax, find: corporate_income_tax}
  inctaxpers: {<<: *tax, find: personal_income_tax}
  soctax: {<<: *tax, find: social_tax}
  excises: {<<: *tax}
  total_tax:
    label: Tax revenue
    unit: billion tenge
    source: revenue
    steps: [{window: {from: 2018}}, decumulate, {units: {from: million, to: billion}}, *back]
  othertax: total_tax - vat - inctaxcorp - inctaxpers - soctax - excises
  swftrans:
    source: revenue
    find: national_fund_transfers
    steps: [decumulate, {units: {from: million, to: billion}}]
    checks: {accept: [{rule: year_end, periods: 2018Q4, why: the year's fixed transfer was nearly spent by September}]}
  fcapsale:
    source: revenue
    find: capital_sales
    steps:
      - interpolate: {periods: [2018Q1, 2018Q4, 2019Q2, 2021Q1, 2025Q4], by: year_to_date}
      - decumulate
      - units: {from: million, to: billion}
  tgrn: {source: budget, find: revenue, steps: [{window: {from: 2018}}, {units: {from: million, to: billion}}]}
  otherrev: tgrn - total_tax
  nontaxrev: otherrev - swftrans - fcapsale
  tgen: {source: budget, find: expenditure, steps: *billions}
  balance: tgrn - tgen
  socsec:
    source: annual
    find: republican_social_spending
    steps:
      - units: {from: million, to: billion}
      - disaggregate: {method: denton, of: sum, indicator: wageav}
    status: proxy
    why: annual and for the central budget only; spread over quarters, and carried beyond its ends, with wages
  pubinvn:
    formula: 0.1 * invn
    status: assumed
    why: not published here; taken as a tenth of investment. Other expenditure is the remainder, so no total depends on it
  otherexp: tgen - gn - pubinvn - socsec
  vatrate:
    values: {2010Q1: 0.12, 2026Q1: 0.16}
    why: the standard rate in the tax code
  soctaxrate:
    formula: 1e6 * soctax / (3 * emp * wageav)
    status: proxy
    why: the effective rate on the wage bill, in place of the statutory one
  inctaxrate: 1e6 * inctaxpers / (3 * emp * wageav)
  income: gdpn + socsec - inctaxpers - inctaxcorp - vat - excises - othertax
  incomer: 100 * income / cpi

  # ---- For the gap model: 100 times the log, or per cent, since the tenge was floated.
  l_gdp: &log {formula: 100*log(gdpr), label: Real GDP, unit: 100 times the log, steps: [{window: {from: 2016}}]}
  l_cpi: {<<: *log, formula: 100*log(cpi), label: Consumer prices}
  l_fx: {<<: *log, formula: 100*log(kztusd), label: Tenge per dollar}
  l_oil: {<<: *log, formula: 100*log(oilpusd), label: Brent oil price}
  l_cpi_us: {<<: *log, formula: 100*log(uscpi), label: Consumer prices in the United States}
  rate: {<<: *log, formula: 100*nbrkr, label: Policy rate, unit: percent}
  rate_us: {<<: *log, formula: 100*fedr, label: Federal funds rate, unit: percent}

  # ---- Monthly series, for a nowcast. Read the volumes on a year earlier: their sources never compare two months of a year.
  indicator_shape:   # only 2020 is taken, since the column repeats a value in 2022-12 and in 2025-09
    label: Short-term economic indicator at current prices, 2020
    unit: billion tenge
    source: indicator
    find: nominal_bn_kzt
    steps: [{window: {from: 2020, to: 2020}}]
  indicator_monthly:
    label: Short-term economic indicator, volume
    unit: 2020 = 100
    source: indicator
    find: volume_ytd_prev_year_100
    steps: [{chain: {on: year_to_date, base: 2020, level: indicator_shape}}, {rebase: 2020}]
  industry_monthly:
    label: Industrial output
    unit: each month of 2019 = 100
    source: industry
    find: same_month_prev_year_100
    steps: [{chain: {on: year_earlier, base: 2019}}]
    checks:
      accept: [{rule: steps, periods: 2019, why: "only growth on a year earlier is used, which has no season"}]
  cpi_monthly:
    label: Consumer prices, monthly
    unit: 2011 = 100
    source: prices
    find: prev_month_100
    steps: [{chain: {on: previous_period, base: 2011}}]
  activity_survey:
    label: Business activity index
    unit: 50 = no change
    source: survey
    find: index_50_neutral
    checks: {range: [0, 100], accept: [{rule: jumps, periods: 2020-05, why: the pandemic}]}
  activity_monthly:
    label: Business activity index, cumulated
    unit: 2020 = 100
    formula: (activity_survey - 50) / 10
    steps: [{chain: {on: previous_period, base: 2020, written: percent}}]
    status: proxy
    why: >
      the survey tells the direction of change, not its size. Each point above 50 is counted as growth of 0.1% in
      the month, so this level serves only in a regression, which finds the scale
  kzteur_monthly:
    label: Tenge per euro, monthly
    unit: tenge
    source: euro
    find: kzt_per_eur
    checks: {accept: [{rule: jumps, periods: [2014-02, 2015-09], why: the tenge was devalued and then floated}]}

identities:
  expenditure:   # the gap is the consumption of non-profit bodies, which is not published here
    equation: gdpn = cn + gn + invn + stocks_n + exn - impn
    tolerance: 0.01
