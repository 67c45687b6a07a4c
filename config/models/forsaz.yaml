# The paper's text has lost its signs. docs/models/forsaz.md argues each one, and gives each departure.
name: forsaz
title: FORSAZ
source: A Small Scale Forecasting and Simulation Model for Azerbaijan (FORSAZ)
frequency: quarterly
sample: 2008Q1 last   # the tax figures begin here
# A constant published as 0 is one that the paper does not print.
# The step for the devaluation of 2015, published as null, is not in the paper.

long_run:
  u_m:
    description: Table 2, money demand
    equation: log(100*m/p) = c(1) + c(2)*log(y) + c(3)*4*dlog(p) + c(4)*@after("2015Q2")
    method: fmols
    published: [-10.7, 2.1, -1.9, null]
    published_se: [0.8, 0.09, 0.6, null]
    signs: {c(2): positive, c(3): negative}
  u_g:
    description: Table 2, budget expenditure
    equation: log(100*b/p) = c(1) + c(2)*log(y) + c(3)*@after("2015Q2")
    method: fmols
    published: [-7.4, 1.6, null]
    published_se: [0.5, 0.06, null]
    signs: {c(2): positive}
  u_t:
    description: Table 2, taxes
    equation: log(t) = c(1) + c(2)*log(y) + c(3)*@after("2015Q2")
    method: fmols
    published: [-5.1, 1.4, null]
    published_se: [0.5, 0.06, null]
    signs: {c(2): positive}
  u_im:
    description: Table 2, imports. Estimated freely, they fall with income
    mode: prior
    sample: 2016Q3 last
    equation: log(100*im/pstar) = c(1) + c(2)*log(y) + c(3)*log(q)
    method: fmols
    published: [0, 0.4, 0.9]
    published_se: [null, 0.15, 0.29]
    signs: {c(2): positive, c(3): positive}
  u_q:
    description: (9) The real exchange rate returns to its mean
    equation: log(q/100) = c(1)
    published: [0]

equations:
  # The paper gives no instruments. These are the predetermined regressors, and lags of the others.
  nfa:
    description: (18) Net foreign assets, in dollars. Estimated freely, excess money feeds on itself
    <<: &updated {mode: prior, sample: 2016Q3 last}   # the paper's estimates, and the data that it did not see
    equation: dlog(nfa*e) = c(1) + c(2)*dlog(ex/im)(-3) + c(3)*u_m(-3) + c(4)*u_q(-1)
    published: [0, 0.24, -0.16, -0.24]
    published_se: [null, 0.04, 0.05, 0.08]
    signs: {c(2): positive, c(3): negative, c(4): negative}
  yn:
    description: (19) Non-oil output gap. Non-oil taxes are a proxy, and the instruments are weak
    <<: *updated
    equation: >
      log(yn/ynstar) = c(1) + c(2)*dlog(b/p) + c(3)*dlog(b/p)(-2) + c(4)*dlog(tno/p) + c(5)*dlog(tno/p)(-1)
      + c(6)*u_m(-1)
    method: 2sls
    instruments: [dlog(b/p)(-1 to -2), dlog(tno/p)(-1 to -2), u_m(-1), u_g(-1), u_t(-1), dlog(ig/p)]
    published: [0, 0.10, 0.041, -0.075, -0.044, 0.04]
    published_se: [null, 0.02, 0.024, 0.022, 0.025, 0.01]
    signs: {c(2): positive, c(4): negative, c(6): positive}
  g:
    description: (20) Government consumption. Its quarters are interpolated
    <<: *updated
    equation: >
      dlog(g/p) = c(1) + c(2)*dlog(g/p)(-1) + c(3)*dlog(y) + c(4)*dlog(y)(-1) + c(5)*dlog(t)(-3) + c(6)*u_g(-1)
    method: 2sls
    instruments: [dlog(g/p)(-1), dlog(y)(-1 to -2), dlog(t)(-3), u_g(-1), dlog(yo), dlog(ynstar)]
    published: [0, 0.23, 0.65, 0.5, 0.15, -0.1]
    published_se: [null, 0.11, 0.14, 0.17, 0.08, 0.04]
    signs: {c(3): positive, c(6): negative}
  t:
    description: (21) Real taxes
    equation: >
      dlog(t) = c(1) + c(2)*dlog(t)(-3) + c(3)*dlog(t)(-4) + c(4)*dlog(y)(-1) + c(5)*dlog(y)(-2) + c(6)*dlog(y)(-3)
      + c(7)*dlog(y)(-4) + c(8)*dlog(b/p) + c(9)*dlog(b/p)(-4) + c(10)*u_t(-1)
    method: 2sls
    instruments: [dlog(t)(-3 to -4), dlog(y)(-1 to -4), dlog(b/p)(-1), dlog(b/p)(-4), u_t(-1), u_g(-1), dlog(ig/p)]
    published: [0, -0.42, 0.19, 0.61, 0.73, 0.81, 1.26, 0.25, -0.59, -0.42]
    published_se: [null, 0.11, 0.11, 0.32, 0.32, 0.37, 0.62, 0.1, 0.24, 0.09]
    signs: {c(10): negative}
  p:
    description: (22) Consumer prices. Public investment is a proxy, and the instruments are weak
    <<: *updated
    equation: >
      dlog(p) = c(1) + c(2)*dlog(p)(-1) + c(3)*dlog(ig/p) + c(4)*dlog(pstar)(-2) + c(5)*dlog(pstar)(-4)
      + c(6)*dlog(neer)(-1) + c(7)*dlog(m) + c(8)*u_q(-3)
    method: 2sls
    instruments: [dlog(p)(-1), dlog(ig), dlog(pstar)(-2), dlog(pstar)(-4), dlog(neer)(-1), u_q(-3),
      dlog(m)(-1 to -2), dlog(nfa*e)(-1), u_m(-3), dlog(ex/im)(-3)]
    restrictions: [c(8) = -0.025]   # the anchor of the price level, printed without a standard error
    published: [0, 0.23, 0.017, 0.86, -0.59, -0.24, 0.09, -0.025]
    published_se: [null, 0.10, 0.008, 0.3, 0.28, 0.04, 0.04, null]
    signs: {c(4): positive, c(6): negative, c(7): positive, c(8): negative}
  im:
    description: (23) Imports
    equation: >
      dlog(im/pstar) = c(1) + c(2)*dlog(im/pstar)(-4) + c(3)*dlog(q)(-3) + c(4)*dlog(q)(-4) + c(5)*dlog(b/p)(-2)
      + c(6)*dlog(b/p)(-3) + c(7)*dlog(po/pus)(-1) + c(8)*u_im(-1)
    published: [0, 0.18, 0.98, -0.96, 0.07, 0.11, 0.39, -0.19]
    published_se: [null, 0.1, 0.33, 0.35, 0.04, 0.04, 0.08, 0.07]
    signs: {c(7): positive, c(8): negative}

  y: y = yn + yo
  # Oil taxes are deflated by the oil price in manat, relative to 50: about its level in 2005.
  tno: t = 100*tno/p + 50*to/(po/e)
  b: b = g + ig
  neer: log(neer) = 0.94*log(neer_ex_usd) + 0.06*log(e)
  m: m = nfa + nda
  q: q = p*neer/pstar

blocks:
  Output: [y, yn]
  Budget: [b, g, t, tno]
  Money: [m, nfa]
  Prices: [p, neer, q]
  Imports: [im]

variables:
  y: &volume {label: Real GDP, unit: "million manat, constant prices", annual: sum}
  yn: {<<: *volume, label: Real non-oil GDP}
  yo: {<<: *volume, label: Real oil GDP and net taxes}
  ynstar: {<<: *volume, label: Potential non-oil GDP}
  t: {<<: *volume, label: Real taxes}
  b: &manat {label: Budget expenditure, unit: million manat, annual: sum}
  g: {<<: *manat, label: Government consumption}
  ig: {<<: *manat, label: Public investment and other spending}
  tno: {<<: *manat, label: Non-oil taxes}
  to: {<<: *manat, label: Oil taxes}
  m: &stock {label: Base money in manat, unit: million manat, annual: mean}
  nfa: {<<: *stock, label: Foreign assets of the Central Bank}
  nda: {<<: *stock, label: Net domestic assets of the Central Bank}
  ex: {label: Exports, unit: million dollars, annual: sum}
  im: {label: Imports, unit: million dollars, annual: sum}
  p: &index {label: Consumer prices, unit: index, annual: mean}
  pstar: {<<: *index, label: Consumer prices of trading partners}
  pus: {<<: *index, label: Consumer prices in the United States}
  neer: {<<: *index, label: Nominal effective exchange rate}
  neer_ex_usd: {<<: *index, label: Nominal effective exchange rate without the dollar}
  q: {<<: *index, label: Real effective exchange rate}
  e: {label: Dollars per manat, unit: dollars, annual: mean}
  po: {label: Brent oil price, unit: dollars a barrel, annual: mean}
