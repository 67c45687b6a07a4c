title: Kazakhstan
description: The paper's sample is 2001 to 2017. The bundled figures begin in 2010, and their taxes in 2018.
model: ../models/kazakhstan.yaml
data:
  bundled:
    recipe: ../recipes/kazakhstan.yaml
    description: the bundled figures, which are second-hand and partly interpolated or proxies
items:
  - name: Tables 1 and 2, oil at 50 less oil at 60
    <<: &oil
      kind: responses
      data: bundled
      mode: published
      without: &spending [tgen, tgrn, otherrev, balance]   # known only from 2018 or 2019, and nothing depends on them
      from: 2018Q1
      to: 2020Q4
      baseline: kazakhstan/oil_60.yaml
      scenario: kazakhstan/oil_50.yaml
      measures:
        Real GDP growth: 100*@pchy(gdpr)
        Potential growth: 100*@pchy(ypot)
        Inflation: 100*@pchy(cpi)
        Unemployment rate: 100*unemprate
      paper:
        Real GDP growth: [-0.2, -0.9, -0.3]
        Potential growth: [0, -0.1, -0.1]
        Inflation: [0, -0.5, -0.3]
        Unemployment rate: [0, 0, 0.1]
      tolerance: 0.1   # each is the difference of two figures that the paper rounds to one decimal
      relative_tolerance: 0.25   # the data are not the paper's
    note: >
      In points. As in the paper, the model is solved from 2018 without add-factors, and world trade falls by 1% a
      quarter from 2019. The slopes are the published ones, the constants are fitted, and the other exogenous
      variables take their actual course.
  - name: Oil at 50 less oil at 60, on add-factors that reproduce 2018 to 2020
    <<: *oil
    track: true
    note: >
      This baseline has the pandemic in it, and oil exports keep their actual 18% to 20% of real GDP. In the solution
      without add-factors their share falls with world trade, so the same loss in percent weighs less there by 2020.
  - name: Dynamic simulation, 2016 to 2024
    kind: fit
    data: bundled
    without: *spending
    from: 2016Q1
    to: 2024Q4
    variables: [gdpr, ypot, cpi, unemprate, wageavr, reer38]
    note: With our estimates. The paper shows these variables in Figures F.1 to F.6, and prints no statistics.
  - name: Figure F.7, contributions to growth
    kind: responses
    show: level
    data: bundled
    mode: fixed
    track: true
    without: *spending
    from: 2016Q1
    to: 2017Q4
    note: In points, from the data. The paper has a chart and no figures.
    measures:
      Private consumption: {formula: '100*d(cr, 0, 4)/gdpr(-4)', annual: '100*d(cr)/gdpr(-1)'}
      Government consumption: {formula: '100*d(gr, 0, 4)/gdpr(-4)', annual: '100*d(gr)/gdpr(-1)'}
      Fixed investment: {formula: '100*d(invr, 0, 4)/gdpr(-4)', annual: '100*d(invr)/gdpr(-1)'}
      Exports: {formula: '100*d(exr, 0, 4)/gdpr(-4)', annual: '100*d(exr)/gdpr(-1)'}
      Imports: {formula: '-100*d(impr, 0, 4)/gdpr(-4)', annual: '-100*d(impr)/gdpr(-1)'}
      Inventories: {formula: '100*d(inventr, 0, 4)/gdpr(-4)', annual: '100*d(inventr)/gdpr(-1)'}
      Real GDP: 100*@pchy(gdpr)
  - name: Coefficients
    kind: coefficients
    data: bundled
    note: Ours are for 2010 to 2026, and most have the published values as priors.
  - name: Table D.4, tests of the residuals
    kind: tests
    data: bundled
    show: statistic
    note: Ours are for 2010 to 2026, with four lags; the paper does not give its lags.
    tests: [jarque_bera, breusch_pagan_godfrey, arch, breusch_godfrey]
    paper:
      wageav: [1.334, 5.94, 1.836, 0.461]
      cpi: [11.4, 4.368, 0.349, 0.398]
      cdef: [0.219, 9.305, 0.043, 1.673]
      cr: [0.266, 8.576, 0.26, 1.873]
      inctaxcorp: [0.678, 6.44, 0, 4.227]
      emp: [0.772, null, null, null]
      excises: [0.24, 6.16, 1.382, 1.788]
      expdef: [2.404, 5.957, 0.15, 3.077]
      gdpdef: [5.245, 4.623, 0.021, 0.616]
      gdef: [2.798, 5.499, 0.59, 1.531]
      impdef: [6.219, 4.525, 0.102, 0.386]
      impr: [1.968, 12.893, 0.002, 0.265]
      invr: [1.26, 7.553, 0.101, 1.024]
      lforce: [0.736, null, null, null]
      midgovb: [156.018, 6.317, 0.002, 6.019]
      hp_nairu: [27.61, null, null, null]
      exoilr: [0.916, 6.869, 1.911, 3.599]
      exotherr: [1.077, 7.241, 4.475, 2.321]
      othertax: [0.247, 9.733, 1.707, 2.763]
      nbrkr: [22.378, 20.527, 0.128, 1.475]
      reer38: [0.441, 15.048, 0.271, 1.49]
      hp_tfp: [394.813, null, null, null]
      vat: [0.007, 5.886, 0.038, 0.586]
  - name: Table E.5, unit roots in the long-run residuals
    kind: tests
    data: bundled
    model: kazakhstan/long_run.yaml
    show: statistic
    note: Ours are for 2010 to 2026. The paper does not print the relations, so ours have each equation's lagged levels.
    tests: &unit_roots [adf, phillips_perron, kpss]
    paper:
      u_wageav: [-1.184, -7.218, 0.474]
      u_inctaxcorp: [-3.134, -5.594, 0.167]
      u_excises: [-0.663, -5.676, 0.272]
      u_expdef: [-2.989, -4.904, 0.233]
      u_gdef: [-7.44, -9.512, 0.131]
      u_impdef: [-2.744, -2.978, 0.64]
      u_impr: [-6.125, -6.123, 0.196]
      u_invr: [-0.996, -10.596, 0.19]
      u_exoilr: [-5.826, -5.748, 0.267]
      u_exotherr: [-5.289, -5.253, 0.063]
      u_othertax: [-6.568, -6.524, 0.214]
      u_cdef: [-7.32, -7.363, 0.19]
      u_cr: [-1.736, -6.96, 0.455]
      u_vat: [-5.911, -6.086, 0.2]
  - name: Tables C.2 and C.3, unit roots in the variables
    kind: unit_roots
    data: bundled
    tests: *unit_roots
    note: Ours are for 2010 to 2026, and in logs where the model takes logs, so the paper's are not set beside them.
  - name: Dynamic simulation, 2003 to 2015
    kind: unavailable
    note: The figures begin in 2010 and oil exports in 2014Q4, and the lags take up five quarters.
  - name: Tables 1 and 2, the levels of the two forecasts
    kind: unavailable
    note: They rest on the data of 2018 and on paths for exogenous variables that the paper does not print.
