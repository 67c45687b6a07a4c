title: Azerbaijan
description: >
  Three models on the Central Bank's bulletin. Taxes, Oil Fund transfers, consumption, employment and several prices
  are proxies. FORSAZ works on seasonally adjusted data, so its quarterly history differs a little from MEMAZ's.
  The DSGE model has the paper's equations with priors of our own. It forecasts cycles around assumed trends,
  and its fans take those trends as certain.
official: pool
outside_forecasts:
  files: ../outside/azerbaijan-imf.csv
  credit: >
    IMF World Economic Outlook. Second-hand, partly model-transcribed, and not checked against the publisher's site.
models:
  memaz:
    model: ../models/memaz-closed.yaml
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
      exogenous: [oilp, oilq, relpn, mpi, admpi, discrepancy]
    backtest:
      <<: &backtest {from: 2021Q4, headlines: [gdp_growth, non_oil_growth, inflation]}
      published_sample_end: 2010Q4
  forsaz:
    model: ../models/forsaz-closed.yaml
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
    multipliers: [po, nda, neer_ex_usd]
    uncertainty:
      <<: *draws
      exogenous: [po, ex, to, yo, pstar, neer_ex_usd]
    backtest: {<<: *backtest, published_sample_end: 2016Q2}
  dsge:
    title: DSGE
    model: ../models/azerbaijan_dsge_round.mod
    recipe: [../recipes/azerbaijan-dsge.yaml]
    sample: ../samples/azerbaijan-dsge.yaml
    baseline: ../scenarios/azerbaijan/dsge/baseline.yaml
    scenarios: [../scenarios/azerbaijan/dsge/oil_low.yaml, ../scenarios/azerbaijan/dsge/oil_high.yaml]
    anchor: [non_oil_gdp]
    horizon: 12
    posterior: {sampler: smc, chains: 4, draws: 90000, sample_draws: 4000}
    levels:
      non_oil_gdp: non_oil_gdp_trend * exp(y_obs)
      cpi: cpi(-1) * exp(cpi_trend + pi_obs)
      us_cpi: us_cpi(-1) * exp(us_cpi_trend + pif_obs)
      oil_price: oil_price_trend * exp(po_obs)
      lending_rate: 400 * (exp(lending_rate_trend + r_obs) - 1)
      real_wage: real_wage_trend * exp(w_obs)
      real_imports: real_imports_trend * exp(im_obs)
      real_money: real_money_trend * exp(m_obs)
    headlines:
      non_oil_growth: {<<: *non_oil, formula: 100*@pchy(non_oil_gdp)}
      inflation: *inflation
      import_growth: {<<: *imports, formula: 100*@pchy(real_imports*us_cpi)}
      real_wage_growth: {<<: *spending, label: Real wage, formula: 100*@pchy(real_wage)}
      money_growth: {<<: *spending, label: Base money, formula: 100*@pchy(real_money*cpi)}
      loan_rate: {label: Lending rate, unit: "% a year", formula: lending_rate}
    uncertainty:
      draws: 5000
      seed: 1
      events:
        high_inflation: {label: Inflation above 6%, condition: inflation > 6}
        non_oil_recession: {label: Real non-oil GDP falls, condition: non_oil_growth < 0}
    backtest: {<<: *backtest, headlines: [non_oil_growth, inflation]}
  pool:
    kind: pool
    title: Pool
    data: memaz
    targets: {y: volume, yn: volume, cpi: price}
    indicators: [gdp_monthly, non_oil_monthly, cpi_monthly, oilp, oilq, mpi]
    members: {memaz: {}, forsaz: {cpi: p}}
    anchor: [y]
    horizon: 12
    headlines: {gdp_growth: *gdp, non_oil_growth: *non_oil, inflation: *inflation}
