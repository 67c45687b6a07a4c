description: The data are simulated.
official: pool
models:
  core:
    model: model.yaml
    recipe: recipe.yaml
    baseline: baseline.yaml
    scenarios: [spending.yaml]
    anchor: [gdp]
    horizon: 6
    headlines:
      growth: &growth {formula: 100*@pchy(gdp)}
      inflation: &inflation {formula: 100*@pchy(cpi)}
      investment: {formula: 100*@pchy(inv)}
    uncertainty: {draws: 100, events: {slow: {condition: growth < 2.5}}}
    backtest: {from: 2022Q4, headlines: [growth, inflation, investment], horizons: [1, 2], draws: 50, jobs: 1}
  pool:
    kind: pool
    data: core
    targets: {gdp: volume, cpi: price}
    members: [core]
    anchor: [gdp]
    horizon: 6
    headlines: {growth: *growth, inflation: *inflation}
  views: {kind: bvar, data: core, series: {gdp: growth, cpi: growth}, anchor: [gdp], horizon: 6}
  now: {kind: nowcast, data: core, targets: {gdp: volume}, horizon: 2}
