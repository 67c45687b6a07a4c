title: Pakistan
description: >
  Years are fiscal and end in June; the Economic Survey's last year is provisional. The overnight rate, the wage,
  non-food prices and much of the lending rate are proxies.
official: pool
outside_forecasts:
  files: ../outside/pakistan-imf.csv
  credit: >
    IMF World Economic Outlook. Second-hand, partly model-transcribed, and not checked against the publisher's site.
models:
  pakistan:
    model: ../models/pakistan-closed.yaml
    recipe: ../recipes/pakistan.yaml
    sample: ../samples/pakistan.yaml
    baseline: ../scenarios/pakistan/baseline.yaml
    scenarios:
      - ../scenarios/pakistan/public_investment.yaml
      - ../scenarios/pakistan/depreciation.yaml
      - ../scenarios/pakistan/tight_money.yaml
    anchor: [gdpr]
    horizon: 3
    headlines:
      gdp_growth: &growth {label: Real GDP growth, unit: "% change", formula: 100*@pchy(gdpr), fan: true}
      inflation: &inflation {<<: *growth, label: Inflation, formula: 100*@pchy(cpin)}
      nominal_growth: &other {label: Nominal GDP, unit: "% change", formula: 100*@pchy(gdpn)}
      deflator_growth: {<<: *other, label: GDP deflator, formula: 100*@pchy(defl)}
      food_inflation: {<<: *other, label: Food prices, formula: 100*@pchy(cpfd)}
      money_growth: {<<: *other, label: Narrow money, formula: 100*@pchy(mdm1)}
      lending_rate: {label: Lending rate, unit: "%", formula: walr}
      investment_share: {label: Private investment, unit: "% of GDP", formula: 100*pvti/gdpn}
      trade_balance: {label: Goods and services balance, unit: "% of GDP", formula: 100*tb/gdpn}
    contributions: [gdpn]
    multipliers: [govi, resm, nerd, disr]
    uncertainty:
      draws: 5000
      seed: 1
      coefficients: true
      exogenous: [nerd, disr, resm, mdm2, govi, uvim, trade_prices, dbop, spwt]
      events:
        high_inflation: {label: Inflation above 10%, condition: inflation > 10}
        recession: {label: Real GDP falls, condition: gdp_growth < 0}
    backtest: {from: 2008, headlines: [gdp_growth, inflation], horizons: [1, 2, 3], published_sample_end: 2006}
  pool:
    kind: pool
    title: Pool
    data: pakistan
    targets: {gdpr: volume, cpin: price}
    indicators: [nerd, mdm2, uvim]
    members: [pakistan]
    anchor: [gdpr]
    horizon: 3
    headlines: {gdp_growth: *growth, inflation: *inflation}
