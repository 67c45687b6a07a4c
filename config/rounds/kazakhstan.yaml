title: Kazakhstan
description: >
  The bundled figures are second-hand and were not checked against the publishers' sites.
  The previous round is today's data cut by a quarter.
previous: {round: kazakhstan-previous.yaml}
official: pool
outside_forecasts:
  files:
    - ../outside/kazakhstan-imf.csv
    - ../outside/kazakhstan-national-bank.csv
    - ../outside/kazakhstan-government.csv
  credit: >
    IMF World Economic Outlook; National Bank of Kazakhstan; Ministry of National Economy, whose inflation is often
    the target band. Second-hand, partly model-transcribed, and not checked against the publishers' sites.
models:
  kazakhstan:
    model: ../models/kazakhstan-closed.yaml
    recipe: [../recipes/kazakhstan-full.yaml, ../recipes/kazakhstan.yaml]   # the first whose files are all there
    baseline: ../scenarios/kazakhstan/baseline.yaml
    scenarios: [../scenarios/kazakhstan/oil_low.yaml, ../scenarios/kazakhstan/oil_high.yaml]
    anchor: [gdpr]   # the forecast starts after the last actual of real GDP
    horizon: 12
    headlines:
      gdp_growth: &growth {label: Real GDP growth, unit: "% on a year earlier", formula: 100*@pchy(gdpr), fan: true}
      inflation: &inflation {label: Inflation, unit: "% on a year earlier", formula: 100*@pchy(cpi), fan: true}
      unemployment: {label: Unemployment rate, unit: "%", formula: 100*unemprate}
      policy_rate: {label: Policy rate, unit: "%", formula: 100*nbrkr}
      potential_growth: {label: Potential growth, unit: "% on a year earlier", formula: 100*@pchy(ypot)}
      consumption_growth: {label: Private consumption, unit: "% on a year earlier", formula: 100*@pchy(cr)}
      investment_growth: {label: Fixed investment, unit: "% on a year earlier", formula: 100*@pchy(invr)}
      real_wage_growth: {label: Real wage, unit: "% on a year earlier", formula: 100*@pchy(wageavr)}
      trade_balance: {label: Goods and services balance, unit: "% of GDP", formula: 100*can/gdpn}
      budget_balance: {label: State budget balance, unit: "% of GDP", formula: 100*balance/gdpn}
    contributions: [gdpr]
    multipliers: [gn, oilpusd, wtrade]
    uncertainty:
      draws: 5000
      seed: 1
      block: 4   # errors in growth on a year earlier overlap for four quarters
      coefficients: true
      exogenous: [oilpusd, usdeur, wtrade, gn]
      events:
        high_inflation: {label: Inflation above 8%, condition: inflation > 8}
        slow_growth: {label: Growth below 2%, condition: gdp_growth < 2}
    backtest:
      from: 2020Q4
      headlines: [gdp_growth, inflation, policy_rate]
      published_sample_end: 2017Q4
  gap:
    title: Gap model (our own)
    model: ../models/kazakhstan_gap.mod
    data: kazakhstan
    baseline: ../scenarios/kazakhstan/gap/baseline.yaml
    scenarios: [../scenarios/kazakhstan/gap/oil_low.yaml, ../scenarios/kazakhstan/gap/tight_money.yaml]
    anchor: [gdpr]
    horizon: 12
    levels:
      gdpr: exp(l_gdp/100)
      cpi: exp(l_cpi/100)
      kztusd: exp(l_fx/100)
      oilpusd: exp(l_oil/100)
    headlines:
      gdp_growth: *growth
      inflation: *inflation
      policy_rate: {label: Policy rate, unit: "%", formula: rate}
      output_gap: {label: Output gap, unit: "% of potential", formula: gap}
      exchange_rate: {label: Exchange rate, unit: tenge per dollar, formula: kztusd}
    backtest: {from: 2020Q4, headlines: [gdp_growth, inflation, policy_rate]}
  pool:
    kind: pool
    title: Pool
    data: kazakhstan
    targets: {gdpr: volume, cpi: price}
    indicators: [indicator_monthly, industry_monthly, activity_monthly, cpi_monthly, kzteur_monthly, oilpusd, wtrade]
    members: [kazakhstan, gap]
    anchor: [gdpr]
    horizon: 12
    headlines: {gdp_growth: *growth, inflation: *inflation}
