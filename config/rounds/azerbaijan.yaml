title: Azerbaijan
description: >
  Two models on the Central Bank's bulletin. Taxes, Oil Fund transfers, consumption, employment and several prices
  are proxies. FORSAZ works on seasonally adjusted data, so its quarterly history differs a little from MEMAZ's.
models:
  memaz:
    model: ../models/memaz.yaml
    recipe: [../recipes/azerbaijan-memaz.yaml]
    sample: ../samples/memaz.yaml
    baseline: ../scenarios/azerbaijan/memaz/baseline.yaml
    scenarios:
      - ../scenarios/azerbaijan/memaz/oil_low.yaml
      - ../scenarios/azerbaijan/memaz/oil_high.yaml
      - ../scenarios/azerbaijan/memaz/oil_75.yaml
      - ../scenarios/azerbaijan/memaz/spending_target.yaml
    anchor: [gdp]
    horizon: 12
    simulate_from: 2011Q1
    headlines:
      gdp_growth: &gdp {label: Real GDP growth, unit: "% on a year earlier", formula: 100*@pchy(y), fan: true}
      non_oil_growth: &non_oil {<<: *gdp, label: Real non-oil growth, formula: 100*@pchy(yn)}
      inflation: &inflation {<<: *gdp, label: Inflation, formula: 100*@pchy(cpi)}
      spending_growth: &spending {label: Budget expenditure, unit: "% on a year earlier", formula: 100*@pchy(be)}
      import_growth: &imports {<<: *spending, label: Imports in dollars, formula: 100*@pchy(m)}
      trade_surplus: &trade {label: Trade surplus, unit: billion dollars, formula: (x - m)/1000}
      nominal_growth: {<<: *spending, label: Nominal GDP, formula: 100*@pchy(gdp)}
      real_wage_growth: {<<: *spending, label: Real wage, formula: 100*@pchy(w/cpi)}
      budget_balance: {label: State budget balance, unit: "% of GDP", formula: 100*(br - be)/gdp}
    contributions: [gdp]
    multipliers: [oilp, mpi, wm]
    uncertainty:
      <<: &draws
        draws: 5000
        seed: 1
        coefficients: true
        events:
          high_inflation: {label: Inflation above 6%, condition: inflation > 6}
          recession: {label: Real GDP falls, condition: gdp_growth < 0}
      exogenous: [oilp, oilq, yo, relpn, mpi, admpi, discrepancy]
    backtest:
      <<: &backtest {from: 2021Q4, headlines: [gdp_growth, non_oil_growth, inflation]}
      published_sample_end: 2010Q4
  forsaz:
    model: ../models/forsaz.yaml
    recipe: [../recipes/azerbaijan-forsaz.yaml]
    sample: ../samples/forsaz.yaml
    baseline: ../scenarios/azerbaijan/forsaz/baseline.yaml
    scenarios: [../scenarios/azerbaijan/forsaz/oil_low.yaml, ../scenarios/azerbaijan/forsaz/oil_high.yaml]
    anchor: [y]
    horizon: 12
    simulate_from: 2011Q1
    headlines:
      gdp_growth: *gdp
      non_oil_growth: *non_oil
      inflation: {<<: *inflation, formula: 100*@pchy(p)}
      spending_growth: {<<: *spending, formula: 100*@pchy(b)}
      import_growth: {<<: *imports, formula: 100*@pchy(im)}
      trade_surplus: {<<: *trade, formula: (ex - im)/1000}
      money_growth: {<<: *spending, label: Base money, formula: 100*@pchy(m)}
      output_gap: {label: Non-oil output gap, unit: "% of potential", formula: 100*(yn/ynstar - 1)}
    contributions: [y]
    multipliers: [ig, nda, neer_ex_usd]
    uncertainty:
      <<: *draws
      exogenous: [po, ex, to, yo, ynstar, pstar, neer_ex_usd]
    backtest: {<<: *backtest, published_sample_end: 2016Q2}
