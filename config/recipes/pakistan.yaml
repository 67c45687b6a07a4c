# Pakistan, in fiscal years that end in June. docs/models/pakistan.md lists the repairs and the proxies.
frequency: annual
fiscal_year_end: 6

sources:   # each delay, in days after the end of a period, is approximate
  accounts: &survey
    folder: economic-survey
    file: "*growth_and_investment*.csv"
    publisher: Ministry of Finance, statistical appendix of the Pakistan Economic Survey
    url: https://www.finance.gov.pk
    fiscal_year_end: 6
    delay: 0   # the Survey comes out in June, with provisional figures for the year that is ending
  prices: {<<: *survey, file: "inflation*.csv"}
  money: {<<: *survey, file: "*money_and_credit*.csv"}
  trade: {<<: *survey, file: "*trade_and_payments*.csv"}
  farming: {<<: *survey, file: "agriculture*.csv"}
  labour: {<<: *survey, file: "*labor_force_and_employment*.csv"}
  policy_rate: &state_bank
    folder: sbp-easydata
    file: "policy_rate*.csv"
    publisher: State Bank of Pakistan, EasyData
    url: https://easydata.sbp.org.pk
    delay: 0
  exchange_rate: {<<: *state_bank, file: "*exchange?rate*usd*.csv", delay: 3}
  aggregates: {<<: *state_bank, file: "*monetary?aggregate*.csv", delay: 14}
  wdi:
    folder: wdi-pakistan
    file: API_PAK_*.xls
    publisher: World Bank, World Development Indicators
    url: https://data.worldbank.org/country/pakistan
    fiscal_year_end: 6   # its national accounts and budget figures; the few others are realigned or called proxies
    delay: 365
  wdi_calendar:
    folder: wdi-pakistan
    file: API_PAK_*.xls
    publisher: World Bank, World Development Indicators
    url: https://data.worldbank.org/country/pakistan
    delay: 180
  wdi_usa:
    folder: wdi-usa
    file: API_USA_*.xls
    publisher: World Bank, World Development Indicators
    url: https://data.worldbank.org/country/united-states
    delay: 180
  # Today's indicators count public corporations as private, and have dropped most duties. The 2013 edition has both.
  old_investment: &archive
    folder: wdi-2013
    file: NE.GDI.FPRV.CN*.csv
    publisher: World Bank, World Development Indicators of 2013
    url: https://databank.worldbank.org/source/wdi-database-archives
    fiscal_year_end: 6
    delay: 365
  old_duties: {<<: *archive, file: GC.TAX.IMPT.CN*.csv}
  commodities:
    folder: world-bank-commodities
    file: CMO-Historical-Data-Monthly*.xlsx
    sheet: Monthly Prices
    publisher: World Bank, commodity prices
    url: https://www.worldbank.org/en/research/commodity-markets
    delay: 3

series:
  # ---- National accounts before FY2000. The World Bank's amounts are an older basis, not linked to today's.
  old_gdp: &early
    label: Nominal GDP, older basis
    unit: million rupees
    source: wdi
    find: NY.GDP.MKTP.CN
    steps: &to_1999 [{window: {from: 1971, to: 1999}}, {units: {from: one, to: million}}]
  old_volume: {<<: *early, find: NY.GDP.MKTP.KN, label: Real GDP to FY1999, unit: "million rupees, FY2016 prices"}
  old_consumption: {<<: *early, find: NE.CON.TOTL.CN, label: "Consumption, older basis"}
  old_exports:
    label: Exports to FY1999
    <<: *early
    find: NE.EXP.GNFS.CN
    checks: &devaluation
      accept: [{rule: jumps, periods: 1972 to 1975, why: the devaluation of May 1972 and the oil shock}]
  old_imports: {<<: *early, find: NE.IMP.GNFS.CN, checks: *devaluation, label: Imports to FY1999}
  old_total: {<<: *early, find: NE.GDI.FTOT.CN, label: "Fixed investment, older basis"}
  old_private:
    label: Private investment, older basis
    unit: million rupees
    source: old_investment
    find: PAK
    steps: *to_1999
  old_public: {formula: old_total - old_private, label: "Public investment, older basis", unit: million rupees}

  # ---- National accounts. Each splice takes the Survey's own growth rate for FY2000.
  volume:
    label: Real GDP as published
    unit: million rupees, FY2016 prices
    source: accounts
    find: Expenditure on GDP at Market Prices (at constant prices of 2015-16)
    steps: [{fill: {with: old_volume, by: as_is, where: before}}]
  gdpn:
    source: accounts
    find: Expenditure on GDP at Market Prices at Current Prices (Rs Million)
    steps:
      - splice: {with: old_gdp, change: 7.2, why: "the rebasing shows as growth of 75%; volume grew by 4.3% and prices by 2.8%"}
  defl: {formula: gdpn / volume, steps: [{rebase: 2000}], checks: {growth: [0, 30]}}
  gdpr: 100 * gdpn / defl
  households:
    label: Household consumption
    unit: million rupees
    source: accounts
    find: Household Final Consumption Expenditure at Current Prices (Rs Million)
  non_profits:
    label: Consumption of non-profit bodies
    unit: million rupees
    source: accounts
    find: NPISH Final Consumption Expenditure at Current Prices (Rs Million)
  government:
    label: Government consumption
    unit: million rupees
    source: accounts
    find: General Government Final Consumption Expenditure at Current Prices (Rs Million)
  cons:
    formula: households + non_profits + government
    steps: [{splice: {with: old_consumption, change: gdpn, why: linked across the rebasing by the growth of GDP}}]
  pvti:
    source: accounts
    find: [Gross Fixed Capital Formation at Current Prices (Rs Million), Private Sector GFCF at Current Prices (Rs Million)]
    steps: [{splice: {with: old_private, change: 14.3}}]
  govi:
    source: accounts
    find: Public Sector and General Govt. GFCF at Current Prices (Rs Million)
    steps: [{splice: {with: old_public, change: 5.5}}]
  expo:
    source: accounts
    find: Export of Goods and Non-Factor Services at Current Prices (Rs Million)
    steps: [{fill: {with: old_exports, by: as_is, where: before}}]
    checks: *devaluation
  impo:
    source: accounts
    find: Imports of Goods and Non-Factor Services at Current Prices (Rs Million)
    steps: [{fill: {with: old_imports, by: as_is, where: before}}]
  inv: pvti + govi
  tb: expo - impo
  other_share: {formula: 100 * (gdpn - cons - inv - tb) / gdpn, checks: {range: [-8, 8]}}

  # ---- Prices. The indexes change base without an overlap. Where the new base is the year before the
  # break, the first new value gives the change; for FY1991 it is the Survey's inflation rate.
  cpin:
    source: prices
    find: "CPI, General"
    steps:
      - window: {from: 1971}
      - splice: {at: 1982, change: 11.1, keep: earlier}
      - splice: {at: 1991, change: 12.66, keep: earlier}
      - splice: {at: 2009, change: 17.03, keep: earlier}
      - splice: {at: 2017, change: 4.81, keep: earlier}
      - rebase: 2001
    checks: {growth: [0, 35]}
  food_group:
    label: Food prices, the Survey's other index
    unit: index
    source: prices
    find: "Indices, Food CPI"
    steps: [{window: {from: 2009}}]
  cpfd:
    source: prices
    find: "CPI, Food Beverages & Tobacco"
    steps:
      - window: {from: 1971}
      - drop: {periods: 2016, why: this row's FY2016 disagrees with the Survey's food inflation}
      - fill: {with: food_group, by: as_is, where: inside}
      - splice: {at: 1982, change: 15.95, keep: earlier}
      - splice: {at: 1991, change: 12.66, keep: earlier}
      - splice: {at: 2009, change: 23.13, keep: earlier}
      - splice: {at: 2017, change: 4.27, keep: earlier}
      - rebase: 2001
    checks: {growth: [0, 45]}
  cpnf:
    formula: (cpin - 0.4034 * cpfd) / 0.5966
    status: proxy
    why: published only for FY1992 to FY2016; this is what the paper's weights leave of the general index
  inf: 100 * @pch(cpin)
  uvim:
    source: trade
    find: "All Groups, Imports"
    steps:
      - window: {from: 1971}
      - splice: {at: 1992, change: 31.89}
      - splice: {at: 1982, change: 10.78}
      - splice: {at: 1977, change: 7.67}
    checks: *devaluation
  uvex:
    label: Unit value of exports
    unit: FY1991 = 100
    source: trade
    find: "All Groups, Exports"
    steps:
      - window: {from: 1971}
      - splice: {at: 1992, change: 19.92}
      - splice: {at: 1982, change: -1.6}
      - splice: {at: 1977, change: 17.26}
    checks: *devaluation
  trade_prices: {formula: (expo * uvex + impo * uvim) / (expo + impo), steps: [{rebase: 2001}]}
  wpdp: 100 * trade_prices / cpin
  spwt: {source: farming, find: Procurement/Support Prices of Wheat (Rs per 40 Kg)}
  karachi:
    label: Unskilled wage in Karachi
    unit: rupees a day
    source: labour
    find: Daily Wages of un skilled labour in Karachi (Rupees)
  lahore:
    label: Unskilled wage in Lahore
    unit: rupees a day
    source: labour
    find: Daily Wages of un skilled labour in Lahore (Rupees)
  wage:
    formula: 26 * (karachi + lahore) / 2
    status: proxy
    why: there is no industrial wage; this is 26 days of unskilled building labour in Karachi and Lahore

  # ---- Money. The Survey's last year stops before June, so the State Bank's June figures replace it.
  june_currency: &june
    label: Currency, from the State Bank
    unit: million rupees
    source: aggregates
    find: Notes in circulation outside of Depository Corporations
    steps: [{aggregate: last}]
    checks:
      accept:
        - {rule: gaps, periods: 2006-07 to 2016-05, why: until 2016 the file has only June}
        - {rule: dates, periods: 2022-08, why: the month is given twice; only June is used}
  june_m1: {<<: *june, find: M1, label: "M1, from the State Bank"}
  june_m2: {<<: *june, find: M2, label: "M2, from the State Bank"}
  currency:
    label: Currency in circulation
    unit: million rupees
    source: money
    find: Currency in circulation (Rs Million)
    steps: [&part_year {drop: {periods: 2024, why: not the end of June}}, {fill: {with: june_currency, by: ratio, where: after}}]
    checks: &separation {accept: [{rule: jumps, periods: 1972, why: the separation of East Pakistan}]}
  mdm2:
    source: money
    find: Broad Money (Rs Million)
    steps: [*part_year, {fill: {with: june_m2, by: ratio, where: after}}]
  other_deposits:
    label: Other deposits with the State Bank
    unit: million rupees
    source: money
    find: Other deposits with SBP (Rs Million)
    steps: [{interpolate: 1997}]
    checks: {accept: [{rule: jumps, periods: 2003, why: unexplained; the item is under 2% of reserve money from then on}]}
  tills:
    label: Currency in banks' tills
    unit: million rupees
    source: money
    find: Currency in tills of Scheduled Banks (Rs Million)
  deposits:
    label: Deposits with banks
    unit: million rupees
    source: money
    find: Scheduled Banks Total Deposits (Rs Million)
  bank_cash:
    label: Banks' cash and treasury balances
    unit: million rupees
    source: money
    find: "Assets, Cash & Balances with Treasury Banks (Rs Million)"
  demand_deposits:
    label: Demand deposits
    unit: million rupees
    source: money
    find: "Liabilities,Deposits (General) (Rs Million)"
  liabilities:
    label: Banks' demand and time liabilities
    unit: million rupees
    source: money
    find: Total Demand and Time Liabilities (Rs Million)
  statutory:
    label: Statutory reserves
    unit: million rupees
    source: money
    find: Total Statutory Reserves (Rs Million)
  later_balances:
    label: Banks' cash and treasury balances, less tills
    unit: million rupees
    formula: bank_cash - tills
  balances:
    label: Banks' balances with the State Bank
    unit: million rupees
    source: money
    find: "Assets, Balances with SBP (Rs Million)"
    steps:
      - fill:
          with: later_balances
          by: ratio
          where: after
          status: proxy
          why: banks' balances with the State Bank end in FY2006; they go on with their cash and treasury balances
  resm: currency + tills + other_deposits + balances
  mdm1:
    formula: currency + other_deposits + demand_deposits
    steps:
      - fill: {with: june_m1, by: ratio, where: after, status: proxy, why: "after FY2006 it grows as today's wider M1"}
    checks: *separation
  mmm1: mdm1 / resm
  msm1: mmm1 * resm
  ctdr: currency / (mdm1 - currency - other_deposits)
  rcrr:
    formula: 100 * statutory / liabilities
    steps: [{extend: {rule: hold, why: not in the files after FY2006}}]
  reserve_base:
    label: Liabilities subject to the reserve requirement
    unit: million rupees
    formula: liabilities
    steps: [{fill: {with: deposits, by: ratio, where: after}}]
  erm1: (balances - rcrr * reserve_base / 100) / mdm1
  credit_ratio:
    label: Private credit over GDP, from the World Bank
    unit: percent
    source: wdi
    find: FD.AST.PRVT.GD.ZS
    steps: [{window: {from: 1971, to: 1991}}]
  old_credit:
    label: Private credit, from the World Bank
    unit: million rupees
    formula: credit_ratio * old_gdp / 100
  cprs:
    source: money
    find: [Domestic Credit (Rs Million), Private Sector (Rs Million)]
    steps:
      - window: {from: 1991}
      - splice: {with: old_credit, status: proxy, why: the Survey's early figures exceed broad money; these are the World Bank's}

  # ---- Rates
  disr: {source: policy_rate, find: SBPOL0010, steps: [{aggregate: time_weighted}, {window: {from: 1971}}]}
  onir:
    formula: disr - 1
    status: proxy
    why: no call money rate is in the files; this is one point under the discount rate, its ceiling
  walr:
    source: wdi_calendar
    find: FR.INR.LEND
    steps:
      - realign_years
      - fill:
          with: disr
          by: difference
          overlap: 4
          status: proxy
          why: published only for 2004 to 2021; before and after, it keeps its nearest margin over the discount rate
  nerd:
    source: exchange_rate
    find: Average PKR per USD
    steps: [{window: {from: 1970-07}}, {aggregate: mean}]
    checks: {accept: [{rule: jumps, periods: [1972, 1973, 2009], why: the devaluation of May 1972 and the crisis of 2008}]}

  # ---- Abroad
  later_duties: {source: old_duties, find: PAK, label: "Import duties, 2013 edition", unit: rupees}
  duties:
    label: Import duties
    unit: million rupees
    source: wdi
    find: GC.TAX.IMPT.CN
    steps: [{fill: {with: later_duties, by: as_is}}, {interpolate: 1987}, {units: {from: one, to: million}}]
  applied_tariff:
    label: Applied tariff, weighted mean
    unit: percent
    source: wdi_calendar
    find: TM.TAX.MRCH.WM.AR.ZS
    steps: [{window: {from: 2004}}, {interpolate: 2017}, realign_years]
  atfr:
    formula: 100 * duties / impo
    steps:
      - fill: {with: applied_tariff, by: ratio, where: after, status: proxy, why: duties end in FY2005; it goes on with the applied tariff}
      - extend: {rule: hold, why: the applied tariff is published late}
  uson:
    source: wdi_usa
    find: NY.GDP.MKTP.CN
    steps:
      - window: {from: 1970}
      - units: {from: one, to: billion}
      - realign_years
      - extend: {rule: growth, over: 5, why: the last fiscal year needs a calendar year that is not published yet}
  dbop:
    source: commodities
    find: "Crude oil, average"
    steps: [{window: {from: 1970-07}}, {aggregate: mean}]
    checks: *devaluation

  # ---- The paper does not say which dummies are steps and which last a year.
  dv821: {values: {1971: 0, 1982: 1, 1983: 0}, why: the move to a managed float; taken as one year}
  dv911: {values: {1971: 0, 2002: 1}, why: after September 2001; taken as a step}
  dv04: {values: {1971: 0, 2004: 1, 2005: 0}, why: taken as one year}
  dv05: {values: {1971: 0, 2005: 1, 2006: 0}, why: taken as one year}
  dv051: {values: {1971: 0, 2005: 1, 2006: 0}, why: the paper speaks of events during FY2005; taken as one year}
