# Descriptions name the paper's tables. docs/models/memaz.md gives each departure from it.
name: memaz
title: MEMAZ
source: Hasanov and Joutz (2013), a macroeconometric model of Azerbaijan
frequency: quarterly
# The paper's sample ends in 2010, and so do the oil boom and the large December revisions.
# Its dummies all lie before this sample, so restrictions hold them at their published values.
sample: 2011Q1 last
# Terms published as null are not in the paper: seasonals, one trend, and the step for the devaluation of 2015.

long_run:
  u_gdpn:
    description: A2.1 Production function. Capital and labour are proxies, so their shares stay as published
    equation: >
      log(100*gdpn/cpi) = c(1) + c(2)*log(100*csn/cpi) + c(3)*log(empn/1000) + c(4)*@trend("1995Q1")
      + c(5)*@after("2015Q2")
    <<: &johansen {method: johansen, lags: 2, seasonal: true, dummies: ['@during("2015Q2")', '@during("2016Q1")']}
    restrictions: [c(2) + c(3) = 1, c(2) = 0.378079, a(2) = 0, a(3) = 0]
    published: [1.537835, 0.378079, 0.621921, 0.025583, null]
    published_se: [null, 0.16537, 0.16537, 0.00092, null]
  u_hdi:
    description: A2.2 Household income
    equation: log(100*hdi/cpi) = c(1) + c(2)*log(100*be/cpi) + c(3)*@after("2015Q2")
    <<: *johansen
    restrictions: [a(2) = 0]
    published: [3.987889, 0.534034, null]
    published_se: [null, 0.02817, null]
    signs: {c(2): positive}
  u_hfce:
    description: A2.8 Consumption, with a unit elasticity
    equation: log(100*hfce/cpi) = c(1) + c(2)*log(100*hdi/cpi)
    <<: *johansen
    restrictions: [c(2) = 1, a(2) = 0]
    published: [-0.273772, 1]
    published_se: [null, null]
  u_inv:
    description: A2.7 Investment
    equation: log(100*gfcf/cpi) = c(1) + c(2)*rcral + c(3)*log(100*oilp*e/cpi) + c(4)*@after("2015Q2")
    <<: *johansen
    restrictions: [a(2) = 0, a(3) = 0]
    published: [18.73282, -0.279230, -2.481812, null]
    published_se: [null, 0.05941, 0.80912, null]
    signs: {c(2): negative}
  u_be:
    description: A2.6 Budget expenditure
    equation: log(100*be/cpi) = c(1) + c(2)*log(100*br/cpi)
    <<: *johansen
    published: [0.155771, 0.973215]
    published_se: [null, 0.01523]
    signs: {c(2): positive}
  u_tax:
    description: A2.11 Taxes
    equation: log(100*tax/cpi) = c(1) + c(2)*log(100*gdp/cpi) + c(3)*@after("2015Q2")
    <<: *johansen
    restrictions: [a(2) = 0]
    published: [-2.826396, 1.112885, null]
    published_se: [null, 0.07327, null]
    signs: {c(2): positive}
  u_oft:
    description: A2.4 Transfers from the Oil Fund. They are nominal, so a trend is added
    equation: log(sofaz) = c(1) + c(2)*log(oilp) + c(3)*@after("2015Q2") + c(4)*@trend("1995Q1")
    <<: *johansen
    restrictions: [a(2) = 0]
    published: [-15.26765, 5.032645, null, null]
    published_se: [null, 1.54499, null, null]
    signs: {c(2): positive}
  u_m1:
    description: A2.9 Money demand, with the values of A3.9. The deposit rate moves too little to estimate without a prior
    equation: log(100*m1/cpi) = c(1) + c(2)*log(100*gdp/cpi) + c(3)*dral + c(4)*@after("2006Q2")
    <<: *johansen
    mode: prior
    restrictions: [c(2) = 1, c(4) = 0.925006]
    published: [-2.28204, 1, -0.04662, 0.925006]
    published_se: [null, null, 0.02424, 0.11567]
    signs: {c(3): negative}
  u_cpi:
    description: A2.5 Mark-up. Administered and import prices are proxies, so the weights stay as published
    equation: log(cpi) = c(1) + c(2)*log(admpi) + c(3)*log(mpi) + c(4)*log(ulc_sa) + c(5)*@after("2015Q2")
    <<: *johansen
    mode: published
    restrictions: [c(2) + c(3) + c(4) = 1, a(2) = 0, a(3) = 0, a(4) = 0]
    published: [-0.046238, 0.468817, 0.295232, 0.235951, null]
    published_se: [null, 0.05541, 0.03054, 0.05380, null]
  u_w:
    description: A2.12 Wage
    equation: log(100*w/cpi) = c(1) + c(2)*log(lpn) + c(3)*log(100*wm/cpi)
    <<: *johansen
    restrictions: [c(2) = 1]
    published: [-1.518465, 1, 0.097524]
    published_se: [null, null, 0.01293]
    signs: {c(3): positive}
  u_xn:
    description: A2.13 Non-oil exports
    equation: log(100*xn*e/cpi) = c(1) + c(2)*log(1000*gdp_ru) + c(3)*log(reern) + c(4)*@after("2005Q1")
    <<: *johansen
    restrictions: [c(4) = -0.917429]
    published: [-4.587182, 1.006924, -0.994165, -0.917429]
    published_se: [null, 0.38050, 0.23772, 0.14093]
    signs: {c(2): positive, c(3): negative}
  u_xo:
    description: A2.3 Oil exports
    equation: log(xo) = c(1) + c(2)*log(oilp) + c(3)*log(oext/e) + c(4)*@after("2015Q2")
    <<: *johansen
    restrictions: [a(2) = 0, a(3) = 0]
    published: [-2.086086, 0.725550, 0.888305, null]
    published_se: [null, 0.22555, 0.09649, null]
    signs: {c(2): positive, c(3): positive}
  u_m:
    description: A2.10 Imports
    equation: >
      log(100*m*e/cpi) = c(1) + c(2)*log(100*gdpn/cpi) + c(3)*log(100*gdpo/cpi) + c(4)*log(reer)
      + c(5)*@after("2015Q2")
    <<: *johansen
    lags: 5
    restrictions: [a(2) = 0, a(3) = 0, a(4) = 0]
    published: [7.770880, 0.722574, 0.153390, -1.657194, null]
    published_se: [null, 0.08373, 0.03609, 0.11226, null]
    signs: {c(2): positive}
  u_gap:
    description: A3.14 Linear trend of real GDP, by least squares. The residual is the output gap
    equation: log(trend_cycle) = c(1) + c(2)*@trend("1995Q1")
    published: [6.133311, 0.041230]
    published_se: [0.050197, 0.001243]

equations:
  # ---- Real sector
  gdpn:
    description: A3.1 Non-oil GDP
    equation: >
      dlog(100*gdpn/cpi) = c(1) + c(2)*u_gdpn(-1) + c(3)*dlog(100*gdpn/cpi)(-1) + c(4)*(@seas(1) - 0.25)
      + c(5)*@during("2001Q3") + c(6)*@during("2008Q4") + c(7)*@during("2001Q2") + c(8)*(@seas(2) - 0.25)
      + c(9)*(@seas(3) - 0.25)
    <<: &two_stage {method: 2sls, covariance: white, select: {saturate: [impulse], level: 0.025}}
    sar: 1   # not in the paper, hence published as 0: the seasonal pattern drifts
    instruments: [u_gdpn(-1), dlog(100*gdpn/cpi)(-1), '@seas(1)', '@seas(2)', '@seas(3)']
    restrictions: [c(5) = 0.274711, c(6) = 0.293118, c(7) = -0.242735]
    published: [0.019883, -0.869706, 0.206738, -0.284560, 0.274711, 0.293118, -0.242735, null, null, 0]
    published_se: [0.013151, 0.169527, 0.093431, 0.039257, 0.028633, 0.033201, 0.022530, null, null, null]
    signs: {c(2): negative}
  hdi:
    description: A3.2 Household income
    equation: >
      dlog(100*hdi/cpi) = c(1) + c(2)*u_hdi(-1) + c(3)*dlog(100*hdi/cpi)(-4) + c(4)*dlog(100*be/cpi)(-3)
      + c(5)*dlog(100*be/cpi)(-4) + c(6)*d(@during("2007Q3 2007Q4")) + c(7)*d(@during("2010Q1"))
      + c(8)*(@seas(3) - 0.25) + c(9)*@during("2001Q4") + c(10)*(@seas(1) - 0.25) + c(11)*(@seas(2) - 0.25)
    <<: *two_stage
    select:
      saturate: [impulse]
      level: 0.025
      candidates:   # until 2015 the fourth quarter stood out far more
        - (@seas(1) - @seas(4))*@before("2016Q1")
        - (@seas(2) - @seas(4))*@before("2016Q1")
        - (@seas(3) - @seas(4))*@before("2016Q1")
    instruments: [u_hdi(-1), dlog(100*hdi/cpi)(-1), dlog(100*hdi/cpi)(-4), dlog(100*be/cpi)(-3 to -4), '@seas(1)',
      '@seas(2)', '@seas(3)']
    restrictions: [c(6) = 0.214941, c(7) = -0.203920, c(9) = -0.162581]
    published: [0.032210, -0.134466, -0.166901, -0.084549, 0.191734, 0.214941, -0.203920, 0.054827, -0.162581,
      null, null]
    published_se: [0.007657, 0.046545, 0.058923, 0.032333, 0.024611, 0.012593, 0.035342, 0.015672, 0.020200, null,
      null]
    signs: {c(2): negative}
  hfce:
    description: A3.8 Consumption. Its quarters are interpolated with income, so the slopes stay as published
    equation: >
      dlog(100*hfce/cpi) = c(1) + c(2)*u_hfce(-1) + c(3)*dlog(100*hdi/cpi) + c(4)*dlog(100*hdi/cpi)(-3)
      + c(5)*d(rdras)(-2) + c(6)*d(@during("2007Q3 2007Q4")) + c(7)*d(@during("2000Q3"))
      + c(8)*d(@during("2006Q4")) + c(9)*(@seas(1) - 0.25) + c(10)*(@seas(2) - 0.25) + c(11)*(@seas(3) - 0.25)
    <<: *two_stage
    mode: published
    sample: 2016Q2 last   # for the constant and the seasonals, after income changed its seasonal pattern
    instruments: [u_hfce(-1), dlog(100*hdi/cpi)(-1), dlog(100*hdi/cpi)(-3), d(rdras)(-2), dlog(100*be/cpi)(-1),
      '@seas(1)', '@seas(2)', '@seas(3)']
    restrictions: [c(6) = 0.223312, c(7) = 0.099443, c(8) = 0.098804]
    published: [0.018029, -0.490856, 0.434338, -0.084028, -0.004011, 0.223312, 0.099443, 0.098804, null, null,
      null]
    published_se: [0.007070, 0.141017, 0.136116, 0.024629, 0.001829, 0.048679, 0.008356, 0.016440, null, null,
      null]
    signs: {c(2): negative, c(3): positive}
  gfcf:
    description: A3.7 Investment
    equation: >
      dlog(100*gfcf/cpi) = c(1) + c(2)*u_inv(-1) + c(3)*dlog(100*gfcf/cpi)(-3) + c(4)*dlog(100*oilp*e/cpi)
      + c(5)*d(rcral) + c(6)*dlog(100*gdpn/cpi) + c(7)*d(@during("2009Q1")) + c(8)*(@seas(1) - 0.25)
      + c(9)*(@seas(2) - 0.25) + c(10)*(@seas(3) - 0.25)
    <<: *two_stage
    instruments: [u_inv(-1), dlog(cpi)(-1), dlog(100*gdpn/cpi)(-1), dlog(100*gfcf/cpi)(-3),
      dlog(100*oilp*e/cpi)(0 to -1), d(rcral)(0 to -2), d(rcral)(-4), dlog(csn)(-1), '@seas(1)', '@seas(2)',
      '@seas(3)']
    restrictions: [c(7) = -0.598177]
    published: [-0.005957, -0.077553, 0.274838, -0.393884, -0.012569, 0.833197, -0.598177, null, null, null]
    published_se: [0.021603, 0.023750, 0.083563, 0.149323, 0.005018, 0.115241, 0.053655, null, null, null]
    signs: {c(2): negative, c(5): negative, c(6): positive}

  # ---- Budget
  be:
    description: A3.6 Budget expenditure
    equation: >
      dlog(100*be/cpi) = c(1) + c(2)*u_be(-1) + c(3)*dlog(100*br/cpi) + c(4)*(@seas(1) - 0.25)
      + c(5)*(@seas(2) - 0.25) + c(6)*(@seas(3) - 0.25)
    <<: *two_stage
    sar: 1
    instruments: [u_be(-1), dlog(cpi)(-1), dlog(100*tax/cpi)(-1), dlog(oilp*e)(-2), dlog(100*gdp/cpi)(-1),
      '@seas(1)', '@seas(2)', '@seas(3)']
    published: [0.006270, -1.158230, 0.905330, -0.343721, -0.246417, -0.255857, 0]
    published_se: [0.021039, 0.155933, 0.261831, 0.069598, 0.041774, 0.036134, null]
    signs: {c(2): negative, c(3): positive}
  tax:
    description: A3.11 Taxes
    equation: >
      dlog(100*tax/cpi) = c(1) + c(2)*u_tax(-1) + c(3)*dlog(100*gdp/cpi)(-3) + c(4)*dlog(100*tax/cpi)(-4)
      + c(5)*@during("2008Q4") + c(6)*(@seas(1) - 0.25) + c(7)*(@seas(2) - 0.25) + c(8)*(@seas(3) - 0.25)
    <<: *two_stage
    instruments: [u_tax(-1), dlog(100*tax/cpi)(-1), dlog(100*tax/cpi)(-4), dlog(100*gdp/cpi)(-1),
      dlog(100*gdp/cpi)(-3), dlog(100*hfce/cpi)(-1), dlog(100*xn/cpi)(-1), dlog(100*gfcf/cpi)(-1),
      dlog(oilp*e)(-2), '@seas(1)', '@seas(2)', '@seas(3)']
    restrictions: [c(5) = 0.179629]
    published: [-0.001368, -0.424175, 0.275385, 0.525253, 0.179629, -0.174253, null, null]
    published_se: [0.017165, 0.124315, 0.099822, 0.122140, 0.035413, 0.043939, null, null]
    signs: {c(2): negative}
  sofaz:
    description: A3.4 Transfers from the Oil Fund
    equation: >
      dlog(sofaz) = c(1) + c(2)*u_oft(-1) + c(3)*dlog(sofaz)(-1) + c(4)*dlog(tax)(-1) + c(5)*dlog(oilp)(-1)
      + c(6)*d(@during("2009Q1 2009Q2")) + c(7)*(@seas(1) - 0.25) + c(8)*(@seas(2) - 0.25)
      + c(9)*(@seas(3) - 0.25)
    <<: *two_stage
    instruments: [u_oft(-1), dlog(sofaz)(-1), dlog(tax)(-1), dlog(oilp)(-1), '@seas(1)', '@seas(2)', '@seas(3)']
    restrictions: [c(6) = 0.602118]
    published: [0.179053, -0.147552, -0.285397, -0.776661, 0.847276, 0.602118, null, null, null]
    published_se: [0.077904, 0.057934, 0.159740, 0.468911, 0.435408, 0.226785, null, null, null]
    signs: {c(2): negative}

  # ---- Money, prices and wages
  m1:
    description: A3.9 Money
    equation: >
      dlog(100*m1/cpi) = c(1) + c(2)*u_m1(-1) + c(3)*dlog(100*gdp/cpi) + c(4)*d(@after("2006Q2"))
      + c(5)*(@seas(1) - 0.25) + c(6)*@during("2005Q4") + c(7)*(@seas(2) - 0.25) + c(8)*(@seas(3) - 0.25)
    <<: *two_stage
    instruments: [u_m1(-1), dlog(100*m1/cpi)(-1), dlog(100*gdp/cpi)(-1), dlog(cpi)(-4), dlog(100*hfce/cpi)(-3),
      dlog(100*be/cpi)(-4), dlog(100*gfcf/cpi)(-2), dlog(admpi), dlog(empn)(-3), '@seas(1)', '@seas(2)',
      '@seas(3)']
    restrictions: [c(4) = 0.170464, c(6) = -0.179139]
    published: [0.306506, -0.216221, 0.145186, 0.170464, -0.137463, -0.179139, null, null]
    published_se: [0.037729, 0.032246, 0.102789, 0.045611, 0.033455, 0.050279, null, null]
    signs: {c(2): negative, c(3): positive}
  cpi:
    description: A3.5 Consumer prices. Administered and import prices are proxies, so the published values are a prior
    equation: >
      dlog(cpi) = c(1) + c(2)*u_cpi(-1) + c(3)*u_m1(-1) + c(4)*u_gap + c(5)*dlog(cpi)(-1) + c(6)*dlog(admpi)
      + c(7)*dlog(ulc) + c(8)*dlog(ulc)(-2) + c(9)*dlog(ulc)(-3) + c(10)*dlog(mpi) + c(11)*dlog(mpi)(-1)
      + c(12)*dlog(m1)(-2) + c(13)*@during("2004Q4") + c(14)*@during("2007Q2") + c(15)*@during("2010Q4")
      + c(16)*(@seas(1) - 0.25) + c(17)*(@seas(2) - 0.25) + c(18)*(@seas(3) - 0.25)
    <<: *two_stage
    mode: prior
    instruments: [u_cpi(-1), u_m1(-1), u_gap(-1), dlog(cpi)(-1), dlog(admpi), dlog(ulc), dlog(ulc)(-2 to -3),
      dlog(mpi)(0 to -1), dlog(m1)(-2), dlog(empn), dlog(gdpn)(-1), dlog(w)(-1), '@seas(1)', '@seas(2)',
      '@seas(3)']
    restrictions: [c(13) = 0.044806, c(14) = -0.055519, c(15) = 0.021492]
    published: [-0.012991, -0.105559, 0.015882, 0.053808, 0.299404, 0.123841, 0.048788, -0.020604, -0.030319,
      0.089799, 0.114278, 0.040157, 0.044806, -0.055519, 0.021492, -0.056882, -0.049875, -0.017930]
    published_se: [0.010550, 0.033378, 0.007841, 0.013231, 0.086805, 0.010342, 0.009888, 0.010698, 0.012985,
      0.034168, 0.041872, 0.019682, 0.005687, 0.004638, 0.003763, 0.014039, 0.008987, 0.007188]
    signs: {c(2): negative, c(3): positive, c(4): positive, c(10): positive}
  w:
    description: A3.12 Wage
    equation: >
      dlog(100*w/cpi) = c(1) + c(2)*u_w(-1) + c(3)*dlog(100*w/cpi)(-3) + c(4)*dlog(lpn)(-2) + c(5)*dlog(lpn)(-3)
      + c(6)*dlog(100*wm/cpi) + c(7)*dlog(cpi) + c(8)*d(@during("2007Q4")) + c(9)*(@seas(1) - 0.25)
      + c(10)*(@seas(2) - 0.25) + c(11)*(@seas(3) - 0.25)
    <<: *two_stage
    sar: 1
    instruments: [u_w(-1), dlog(100*w/cpi)(-3), dlog(lpn)(-2 to -3), dlog(wm), dlog(cpi)(-1 to -2), dlog(empn),
      dlog(gdpn)(-1), dlog(w)(-1), '@seas(1)', '@seas(2)', '@seas(3)']
    restrictions: [c(8) = 0.077114]
    published: [0.041307, -0.073379, -0.262061, 0.077816, 0.045306, 0.065167, -0.523087, 0.077114, null, null,
      null, 0]
    published_se: [0.007339, 0.035155, 0.096095, 0.022751, 0.022002, 0.011768, 0.302712, 0.031519, null, null,
      null, null]
    signs: {c(2): negative, c(6): positive}

  # ---- Trade
  xn:
    description: A3.13 Non-oil exports
    equation: >
      dlog(100*xn*e/cpi) = c(1) + c(2)*u_xn(-1) + c(3)*dlog(100*xn*e/cpi)(-3) + c(4)*dlog(gdp_ru)
      + c(5)*d(@after("2005Q1")) + c(6)*(@seas(2) - 0.25) + c(7)*(@seas(1) - 0.25) + c(8)*(@seas(3) - 0.25)
    <<: *two_stage
    instruments: [u_xn(-1), dlog(100*xn*e/cpi)(-1), dlog(100*xn*e/cpi)(-3), dlog(gdp_ru), dlog(cpi)(-1 to -2),
      '@seas(1)', '@seas(2)', '@seas(3)']
    restrictions: [c(5) = -1.327065]
    published: [-0.014139, -0.754105, -0.250512, 4.030162, -1.327065, 0.144431, null, null]
    published_se: [0.025538, 0.102774, 0.044418, 0.983756, 0.042036, 0.056349, null, null]
    signs: {c(2): negative, c(4): positive}
  xo:
    description: A3.3 Oil exports
    equation: >
      dlog(xo) = c(1) + c(2)*u_xo(-1) + c(3)*dlog(oext/e) + c(4)*(@seas(1) - 0.25) + c(5)*(@seas(2) - 0.25)
      + c(6)*(@seas(3) - 0.25)
    <<: *two_stage
    instruments: [u_xo(-1), dlog(xo)(-1), dlog(oext/e), '@seas(1)', '@seas(2)', '@seas(3)']
    published: [0.036950, -0.687667, 0.894299, 0.198705, 0.217598, null]
    published_se: [0.032317, 0.142464, 0.142839, 0.081169, 0.075401, null]
    signs: {c(2): negative, c(3): positive}
  m:
    description: A3.10 Imports
    equation: >
      dlog(100*m*e/cpi) = c(1) + c(2)*u_m(-1) + c(3)*dlog(100*m*e/cpi)(-1) + c(4)*dlog(100*gdpn/cpi)
      + c(5)*(@seas(1) - 0.25) + c(6)*(@seas(3) - 0.25) + c(7)*@during("2010Q1") + c(8)*(@seas(2) - 0.25)
    <<: *two_stage
    instruments: [u_m(-1), dlog(100*m*e/cpi)(-1), dlog(100*gdpn/cpi)(-1), dlog(cpi)(-2), dlog(mpi),
      dlog(empn)(-2), dlog(100*csn/cpi)(-2), '@seas(1)', '@seas(2)', '@seas(3)']
    restrictions: [c(7) = -0.350258]
    published: [0.017016, -0.801262, -0.332360, 0.418220, -0.088133, 0.092178, -0.350258, null]
    published_se: [0.013624, 0.120989, 0.067004, 0.198610, 0.093479, 0.035637, 0.039965, null]
    signs: {c(2): negative, c(4): positive}

  # ---- The paper's identities
  gdp: gdp = hfce + gfcf + be + nx + discrepancy
  gdpo: gdpo = 1.044444*oext + discrepancy_o
  nx: nx = (x - m)*e
  x: x = xn + xo
  br: br = sofaz + tax + other_revenue
  lpn: lpn = (100*gdpn/cpi)/(empn/1000)
  ulc: ulc = w*empn/(gdpn/cpi)/200
  potential: log(potential) = log(trend_cycle) - u_gap
  gap: gap = log(trend_cycle) - log(potential)
  rcral: rcral = cral - 100*(cpi/cpi(-1) - 1)
  rdras: rdras = dras - 100*(cpi/cpi(-1) - 1)
  reer: reer = cpi*neer/cpif
  reern: reern = cpi*neern/cpifn

  # ---- Added: series that the paper takes as given, but that must move with the model in a forecast
  oext: oext = 91.3*oilq*oilp*e
  csn: csn = csn_real*cpi/100
  ulc_sa: ulc_sa = ulc/ulc_season
  trend_cycle: trend_cycle = @movav(100*gdp/cpi, 4)

  # ---- Added: official volumes, for reporting. Nothing above depends on them.
  yn: yn = 100*gdpn/(cpi*relpn)
  y: y = yn + yo

blocks:
  Output and demand: [gdp, gdpn, gdpo, oext, csn, hdi, hfce, gfcf, rcral, rdras, trend_cycle, potential, gap, yn, y]
  Budget: [be, br, tax, sofaz]
  Money, prices and wages: [m1, cpi, w, lpn, ulc, ulc_sa]
  Trade: [xo, xn, x, m, nx, reer, reern]

variables:
  gdp: &manat {label: Nominal GDP, unit: million manat, annual: sum}
  gdpn: {<<: *manat, label: Non-oil GDP}
  gdpo: {<<: *manat, label: Oil GDP}
  oext: {<<: *manat, label: Value of oil extraction}
  discrepancy_o: {<<: *manat, label: Oil GDP beyond extraction}
  hdi: {<<: *manat, label: Household income}
  hfce: {<<: *manat, label: Household consumption}
  gfcf: {<<: *manat, label: Fixed investment}
  nx: {<<: *manat, label: Net exports of goods}
  discrepancy: {<<: *manat, label: Other demand and discrepancy}
  be: {<<: *manat, label: Budget expenditure}
  br: {<<: *manat, label: Budget revenue}
  tax: {<<: *manat, label: Tax revenue}
  sofaz: {<<: *manat, label: Transfers from the Oil Fund}
  other_revenue: {<<: *manat, label: Other revenue}
  m1: &stock {label: Money (M1), unit: million manat, annual: last}
  csn: {<<: *stock, label: Non-oil capital}
  csn_real: {label: Real non-oil capital, unit: "million manat, deflated by consumer prices", annual: last}
  trend_cycle: &deflated {label: Trend-cycle of GDP, unit: "million manat, deflated by consumer prices", annual: sum}
  potential: {<<: *deflated, label: Potential GDP}
  y: &volume {label: Real GDP, unit: "million manat, constant prices", annual: sum}
  yn: {<<: *volume, label: Real non-oil GDP}
  yo: {<<: *volume, label: Real oil GDP and net taxes}
  x: &dollars {label: Exports of goods, unit: million dollars, annual: sum}
  xo: {<<: *dollars, label: Oil and gas exports}
  xn: {<<: *dollars, label: Non-oil exports}
  m: {<<: *dollars, label: Imports of goods}
  cpi: &index {label: Consumer prices, unit: index, annual: mean}
  admpi: {<<: *index, label: Administered prices}
  mpi: {<<: *index, label: Import prices in manat}
  cpif: {<<: *index, label: Consumer prices of trading partners}
  cpifn: {<<: *index, label: Consumer prices of non-oil trading partners}
  neer: {<<: *index, label: Nominal effective exchange rate}
  neern: {<<: *index, label: "Nominal effective exchange rate, non-oil trade"}
  reer: {<<: *index, label: Real effective exchange rate}
  reern: {<<: *index, label: "Real effective exchange rate, non-oil trade"}
  lpn: {<<: *index, label: Non-oil labour productivity}
  ulc: {<<: *index, label: Unit labour cost}
  ulc_sa: {<<: *index, label: "Unit labour cost, seasonally adjusted"}
  ulc_season: &ratio {label: Seasonal factor of unit labour cost, unit: ratio, annual: mean}
  relpn: {<<: *ratio, label: Non-oil deflator over consumer prices}
  cral: &rate {label: Long-term loan rate, unit: percent, annual: mean}
  rcral: {<<: *rate, label: Long-term loan rate less the quarter's inflation}
  dral: {<<: *rate, label: Long-term deposit rate}
  dras: {<<: *rate, label: Short-term deposit rate}
  rdras: {<<: *rate, label: Short-term deposit rate less the quarter's inflation}
  w: &monthly {label: Average wage, unit: manat a month, annual: mean}
  wm: {<<: *monthly, label: Minimum wage}
  gap: {label: Output gap, unit: log points, annual: mean}
  empn: {label: Non-oil employment, unit: thousand, annual: mean}
  e: {label: Manat per dollar, unit: manat, annual: mean}
  oilp: {label: Brent oil price, unit: dollars a barrel, annual: mean}
  oilq: {label: Oil output, unit: million barrels a day, annual: mean}
  gdp_ru: {label: Real GDP of Russia, unit: "billion roubles, constant prices", annual: sum}
