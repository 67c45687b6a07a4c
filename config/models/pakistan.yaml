# The paper's 17 equations as printed. `inf` and `wpdp` are exogenous here, as in its Table 3;
# pakistan-closed.yaml adds what a forecast needs. Years are fiscal and end in June.
# The paper prints no standard errors of coefficients; descriptions give each equation's own (s.e.).
name: pakistan
title: Pakistan
source: State Bank of Pakistan, a small macroeconometric model of Pakistan
frequency: annual

equations:
  # ---- Demand
  cons:
    description: (1) Consumption, public and private; s.e. 0.019
    equation: >
      log(cons) = c(1) + c(2)*log(gdpn) + c(3)*log(cons(-1)) + c(4)*log(mdm2(-1)) + c(5)*(walr - inf) + c(6)*dv051
    published: [0.579, 0.534, 0.263, 0.171, -0.002, 0.052]
    signs: {c(2): positive, c(4): positive, c(5): negative}
  pvti:
    description: (2) Private investment; s.e. 0.065
    equation: >
      log(pvti) = c(1) + c(2)*log(gdpn(-1)) + c(3)*log(govi) + c(4)*log(pvti(-1)) + c(5)*(walr - inf) + c(6)*dv04
    published: [-1.771, 0.411, 0.256, 0.425, -0.008, 0.067]
    signs: {c(2): positive, c(3): positive, c(5): negative}
  expo:
    description: (3) Exports; s.e. 0.066
    equation: >
      log(expo) = c(1) + c(2)*wpdp + c(3)*log(uson) + c(4)*log(nerd) + c(5)*log(expo(-1)) + c(6)*dv821
      + c(7)*dv911 + c(8)*dv04
    published: [-0.159, 0.003, 0.191, 0.578, 0.687, -0.200, 0.142, 0.044]
    signs: {c(2): positive, c(3): positive, c(4): positive}
  impo:
    description: (4) Imports; s.e. 0.066
    equation: >
      log(impo) = c(1) + c(2)*atfr + c(3)*log(nerd) + c(4)*log(gdpn) + c(5)*log(impo(-1)) + c(6)*log(cprs(-1))
      + c(7)*dv05
    published: [-1.544, -0.011, -0.624, 0.627, 0.279, 0.318, 0.190]
    signs: {c(2): negative, c(3): negative, c(4): positive, c(6): positive}

  # ---- Money and interest rates
  mdm1:
    description: (5) Demand for narrow money; s.e. 0.042
    equation: >
      log(mdm1) = c(1) + c(2)*onir + c(3)*log(gdpn) + c(4)*log(mdm1(-1)) + c(5)*log(cpin(-1)) + c(6)*dv051
    published: [1.323, -0.028, 0.206, 0.613, 0.246, 0.062]
    signs: {c(2): negative, c(3): positive}
  mmm1:
    description: (6) Money multiplier; s.e. 0.039
    equation: mmm1 = c(1) + c(2)*erm1 + c(3)*rcrr + c(4)*ctdr + c(5)*mmm1(-1) + c(6)*dv051
    published: [1.915, -1.741, -0.012, -0.565, 0.233, -0.051]
    signs: {c(2): negative, c(3): negative, c(4): negative}
  onir:
    description: (7) Overnight rate; s.e. 1.040. Its proxy is made from the discount rate, so the slopes stay as published
    equation: onir = c(1) + c(2)*log(resm) + c(3)*disr + c(4)*onir(-1) + c(5)*dv05
    mode: published
    published: [11.016, -1.011, 0.521, 0.386, 2.972]
    signs: {c(2): negative, c(3): positive}
  walr:
    description: (8) Lending rate; s.e. 0.857. Most of its history is a proxy, so the slopes stay as published
    equation: walr = c(1) + c(2)*onir + c(3)*walr(-1)
    mode: published
    published: [1.127, 0.372, 0.638]
    signs: {c(2): positive}

  # ---- Prices
  cpfd:
    description: (9) Food prices; s.e. 0.038
    equation: log(cpfd) = c(1) + c(2)*log(gdpr) + c(3)*log(cpfd(-1)) + c(4)*log(spwt) + c(5)*log(gdpr(-1))
    published: [-3.958, -0.563, 0.576, 0.210, 0.878]
    signs: {c(2): negative, c(4): positive}
  cpnf:
    description: (10) Other consumer prices; s.e. 0.031
    equation: >
      log(cpnf) = c(1) + c(2)*log(resm) + c(3)*log(resm(-1)) + c(4)*log(resm(-2)) + c(5)*log(nerd)
      + c(6)*log(gdpr) + c(7)*onir + c(8)*log(dbop)
    published: [6.765, 0.196, 0.227, 0.258, 0.327, -0.828, 0.011, 0.038]
    signs: {c(2): positive, c(5): positive, c(6): negative, c(8): positive}
  defl:
    description: (11) GDP deflator; s.e. 0.021
    equation: >
      log(defl) = c(1) + c(2)*log(nerd) + c(3)*log(uvim) + c(4)*onir + c(5)*log(defl(-1)) + c(6)*log(wage)
      + c(7)*dv04
    published: [0.028, 0.072, 0.202, 0.007, 0.630, 0.031, 0.045]
    signs: {c(2): positive, c(3): positive, c(6): positive}

  # ---- Identities (12) to (17)
  inv: inv = pvti + govi
  tb: tb = expo - impo
  gdpn: gdpn = cons + inv + tb
  cpin: cpin = 0.4034*cpfd + 0.5966*cpnf
  msm1: msm1 = mmm1*resm
  gdpr: gdpr = 100*gdpn/defl

blocks:
  Demand: [gdpn, cons, inv, pvti, expo, impo, tb]
  Prices and real output: [cpin, cpfd, cpnf, defl, gdpr]
  Interest rates: [onir, walr]
  Money: [mdm1, mmm1, msm1]

variables:
  gdpn: &flow {label: Nominal GDP, unit: million rupees, annual: sum}
  cons: {<<: *flow, label: Consumption}
  inv: {<<: *flow, label: Fixed investment}
  pvti: {<<: *flow, label: Private investment}
  govi: {<<: *flow, label: Public investment}
  expo: {<<: *flow, label: Exports}
  impo: {<<: *flow, label: Imports}
  tb: {<<: *flow, label: Balance of goods and services}
  gdpr: {<<: *flow, label: Real GDP, unit: "million rupees, FY2000 prices"}
  uson: {<<: *flow, label: Nominal GDP of the United States, unit: billion dollars}
  resm: &stock {label: Reserve money, unit: million rupees, annual: last}
  mdm1: {<<: *stock, label: Demand for narrow money}
  msm1: {<<: *stock, label: Supply of narrow money}
  mdm2: {<<: *stock, label: Broad money}
  cprs: {<<: *stock, label: Credit to the private sector}
  mmm1: {label: Money multiplier, unit: ratio}
  ctdr: {label: Currency over demand deposits, unit: ratio}
  erm1: {label: Excess reserves over narrow money, unit: ratio}
  rcrr: &rate {label: Cash reserve requirement, unit: percent}
  disr: {<<: *rate, label: Discount rate}
  onir: {<<: *rate, label: Overnight rate}
  walr: {<<: *rate, label: Lending rate}
  inf: {<<: *rate, label: Inflation}
  atfr: {<<: *rate, label: Average tariff}
  cpin: &index {label: Consumer prices, unit: FY2001 = 100}
  cpfd: {<<: *index, label: Food prices}
  cpnf: {<<: *index, label: Other consumer prices}
  wpdp: {<<: *index, label: Trade prices over consumer prices}
  defl: {label: GDP deflator, unit: FY2000 = 100}
  uvim: {label: Unit value of imports, unit: FY1991 = 100}
  spwt: {label: Support price of wheat, unit: rupees for 40 kg}
  wage: {label: Wage, unit: rupees a month}
  nerd: {label: Rupees per dollar, unit: rupees}
  dbop: {label: Crude oil price, unit: dollars a barrel}
  dv821: {label: Managed float of FY1982, unit: dummy}
  dv911: {label: After September 2001, unit: dummy}
  dv04: {label: FY2004, unit: dummy}
  dv05: {label: FY2005, unit: dummy}
  dv051: {label: Events of FY2005, unit: dummy}
