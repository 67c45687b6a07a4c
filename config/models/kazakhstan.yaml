# Numbers in descriptions are the paper's. docs/models/kazakhstan.md gives each departure from it.
name: kazakhstan
title: Kazakhstan
source: Abilov, Tolepbergen and Weyerstrass (2019), a macroeconometric model for Kazakhstan
frequency: quarterly
# These data begin in 2010 and the taxes in 2018, so the paper's estimates serve as priors.
mode: prior
# Equations with lagged levels get seasonal dummies, which the paper lacks. Without them, error correction
# treats the seasonal pattern as an error and wears it down.

long_run:
  production:
    description: (1) Production function; only the constant is free
    equation: log(gdpr*1e9) = c(1) + c(2)*log(capsr*1e9) + c(3)*log(emp*1e3)
    restrictions: [c(2) = 0.44, c(3) = 0.56]
    mode: estimated
    published: [6.468, 0.44, 0.56]

equations:
  # ---- Supply. The constant 6.468 is for tenge and persons; it cancels between productivity and potential.
  tfp:
    description: (1) Total factor productivity, the residual of the production function
    equation: log(gdpr*1e9) = 6.468 + 0.44*log(capsr*1e9) + 0.56*log(emp*1e3) + log(tfp)
  ypot:
    description: (2) Potential output
    equation: log(ypot*1e9) = 6.468 + 0.44*log(capsr*1e9) + 0.56*log(lforce*(1 - hp_nairu)*1e3) + log(hp_tfp)
  lforce:
    description: (3) Labour force participation
    equation: lforce/pop1564 = c(1) + c(2)*lforce(-4)/pop1564(-4) + c(3)*log(wageavr/wageavr(-4))
    method: tobit
    limits: [0, 0.99]
    published: [0.127, 0.818, 0.023]
    published_se: [0.040, 0.056, 0.010]
  hp_nairu:
    description: (4) Trend of unemployment, ARIMA(2,2,2)
    equation: d(hp_nairu, 2) = c(1)
    ar: 2
    ma: 2
    mode: estimated
    published: [1.76e-5, 1.529, -0.576, 1.771, 0.99]
  hp_tfp:
    description: (5) Trend of productivity, ARIMA(2,3,2) with a seasonal autoregression
    equation: d(hp_tfp, 3) = c(1)
    ar: 2
    sar: 1
    ma: 2
    mode: estimated
    published: [1.10e-5, 1.734, -0.818, 0.942, -0.539, -0.461]

  # ---- Demand
  cr:
    description: (6) Private consumption
    equation: >
      log(cr/cr(-4)) = c(1) + c(2)*log(cr(-1)/cr(-5)) + c(3)*log(incomer/incomer(-4))
      + c(4)*log(cr(-4)) + c(5)*log(incomer(-4))
      + c(6)*@seas(2) + c(7)*@seas(3) + c(8)*@seas(4)
    published: [0.431, 0.144, 0.277, -0.265, 0.195, null, null, null]
    published_se: [0.144, 0.079, 0.081, 0.072, 0.063, null, null, null]
    signs: {c(3): positive, c(4): negative, c(5): positive}
    select: &dummies {saturate: [impulse], level: 0.01}   # the paper's dummies have no dates
  invr:
    description: (7) Fixed investment, with a long-run elasticity of 0.5
    equation: >
      log(invr/invr(-4)) = c(1) + c(2)*log(demandr/demandr(-4)) + c(3)*(log(invr(-4)) - 0.5*log(demandr(-4)))
      + c(4)*(midgovb - infl) + c(5)*(ygap - ygap(-4))
      + c(6)*@seas(2) + c(7)*@seas(3) + c(8)*@seas(4)
    method: nls
    published: [0.333, 0.772, -0.159, -1.078, 1.109, null, null, null]
    published_se: [0.083, 0.179, 0.044, 0.322, 0.357, null, null, null]
    signs: {c(2): positive, c(3): negative, c(4): negative}
    select: *dummies
  exoilr:
    description: (8) Oil exports
    equation: >
      log(exoilr/exoilr(-4)) = c(1) + c(2)*log(exoilr(-1)/exoilr(-5)) + c(3)*log(oilpusd/oilpusd(-4))
      + c(4)*log(exoilr(-4)) + c(5)*log(oilpusd(-4)) + c(6)*log(wtrade/wtrade(-4))
      + c(7)*@seas(2) + c(8)*@seas(3) + c(9)*@seas(4)
    published: [2.751, 0.173, 0.196, -0.524, 0.222, 0.582, null, null, null]
    published_se: [0.494, 0.084, 0.039, 0.095, 0.050, 0.209, null, null, null]
    signs: {c(3): positive, c(4): negative, c(5): positive, c(6): positive}
    select: *dummies
  exotherr:
    description: (9) Other exports; the constant of the long-run term, 7.62, is part of c(1)
    equation: >
      log(exotherr/exotherr(-4)) = c(1) + c(2)*log(exotherr(-1)/exotherr(-5)) + c(3)*log(reer38/reer38(-4))
      + c(4)*log(wtrade/wtrade(-4)) + c(5)*(log(exotherr(-4)) + c(6)*log(reer38(-4)) + c(7)*log(wtrade(-4)))
      + c(8)*@seas(2) + c(9)*@seas(3) + c(10)*@seas(4)
    method: nls
    published: [6.2514, 0.336, -0.388, 0.325, -0.820, 0.570, -0.413, null, null, null]
    published_se: [null, 0.075, 0.121, 0.186, null, null, null, null, null, null]
    signs: {c(3): negative, c(4): positive, c(5): negative, c(6): positive, c(7): negative}
    select: *dummies
  impr:
    description: (10) Imports
    equation: >
      log(impr/impr(-4)) = c(1) + c(2)*log(impr(-1)/impr(-5)) + c(3)*log(gdpr/gdpr(-4)) + c(4)*log(reer38/reer38(-4))
      + c(5)*log(impr(-4)) + c(6)*log(gdpr(-4)) + c(7)*log(reer38(-4))
      + c(8)*@seas(2) + c(9)*@seas(3) + c(10)*@seas(4)
    published: [-2.986, 0.269, 0.894, 0.365, -0.440, 0.461, 0.498, null, null, null]
    published_se: [0.707, 0.079, 0.242, 0.107, 0.087, 0.096, 0.145, null, null, null]
    signs: {c(3): positive, c(4): positive, c(5): negative, c(6): positive, c(7): positive}
    select: *dummies

  # ---- Labour market
  wageav:
    description: (11) Nominal wage
    equation: >
      log(wageav/wageav(-4)) = c(1) + c(2)*log(wageav(-1)/wageav(-5)) + c(3)*log(cpi/cpi(-4))
      + c(4)*log(wageav(-4)) + c(5)*unemprate(-4)
      + c(6)*@seas(2) + c(7)*@seas(3) + c(8)*@seas(4)
    published: [1.406, 0.409, 0.157, -0.106, -2.921, null, null, null]
    published_se: [0.457, 0.100, 0.411, 0.034, 1.336, null, null, null]
    signs: {c(3): positive, c(5): negative}
    select: *dummies
  emp:
    description: (12) Employment rate
    equation: >
      emp/lforce = c(1) + c(2)*emp(-4)/lforce(-4) + c(3)*log(gdpr(-1)/gdpr(-5)) + c(4)*log(wageavr/wageavr(-4))
    method: tobit
    limits: [0, 0.99]
    published: [0.117, 0.877, 0.013, -0.007]
    published_se: [0.016, 0.017, 0.005, 0.004]
    signs: {c(3): positive, c(4): negative}
    select: *dummies

  # ---- Prices
  cpi:
    description: (13) Consumer prices
    equation: >
      log(cpi/cpi(-4)) = c(1) + c(2)*log(cpi(-1)/cpi(-5)) + c(3)*log(kztusd/kztusd(-4))
      + c(4)*log(gdpr(-1)/gdpr(-5)) + c(5)*log(wageav(-4)/wageav(-8))
    published: [-0.002, 0.683, 0.094, 0.221, 0.061]
    published_se: [0.006, 0.056, 0.014, 0.043, 0.033]
    signs: {c(3): positive, c(4): positive, c(5): positive}
    select: *dummies
  gdpdef:
    description: (14) GDP deflator
    equation: >
      log(gdpdef/gdpdef(-4)) = c(1) + c(2)*log(cpir/cpir(-4)) + c(3)*log(uscpi/uscpi(-4))
      + c(4)*log(uscpi(-1)/uscpi(-5)) + c(5)*log(cpir(-1)/cpir(-5)) + c(6)*log(cpic/cpic(-4))
    published: [0.023, -1.854, 1.140, 1.952, 1.744, 1.413]
    published_se: [0.019, 0.362, 0.592, 0.529, 0.373, 0.331]
    select: *dummies
  cdef:
    description: (15) Consumption deflator; the paper's standard errors are incomplete, so there is no prior
    equation: >
      log(cdef/cdef(-4)) = c(1) + c(2)*log(gdpdef/gdpdef(-4)) + c(3)*log(cdef(-4)) + c(4)*log(cpi(-4))
      + c(5)*log(gdpdef(-4))
      + c(6)*@seas(2) + c(7)*@seas(3) + c(8)*@seas(4)
    mode: estimated
    published: [0.509, 0.293, -0.881, 0.608, 0.191, null, null, null]
    signs: {c(3): negative, c(4): positive}
    select: *dummies
  gdef:
    description: (16) Government consumption deflator; no prior, for the same reason
    equation: >
      log(gdef/gdef(-4)) = c(1) + c(2)*log(gdef(-1)/gdef(-5)) + c(3)*log(gdpdef/gdpdef(-4))
      + c(4)*log(gdef(-4)) + c(5)*log(gdpdef(-4))
      + c(6)*@seas(2) + c(7)*@seas(3) + c(8)*@seas(4)
    mode: estimated
    published: [0.820, 0.132, 0.325, -0.850, 0.727, null, null, null]
    signs: {c(4): negative, c(5): positive}
    select: *dummies
  expdef:
    description: (17) Export deflator
    equation: >
      log(expdef/expdef(-4)) = c(1) + c(2)*log(expdef(-1)/expdef(-5)) + c(3)*log(cpi/cpi(-4))
      + c(4)*log(gdpdef/gdpdef(-4)) + c(5)*log(expdef(-4)) + c(6)*log(cpi(-4)) + c(7)*log(gdpdef(-4))
      + c(8)*@seas(2) + c(9)*@seas(3) + c(10)*@seas(4)
    published: [-0.719, 0.377, 1.299, 0.808, -0.388, 0.310, 0.201, null, null, null]
    published_se: [0.269, 0.066, 0.371, 0.161, 0.078, 0.154, 0.116, null, null, null]
    signs: {c(5): negative}
    select: *dummies
  impdef:
    description: (18) Import deflator
    equation: >
      log(impdef/impdef(-4)) = c(1) + c(2)*log(impdef(-1)/impdef(-5)) + c(3)*log(kztusd/kztusd(-4))
      + c(4)*log(impdef(-4)) + c(5)*log(kztusd(-4))
      + c(6)*@seas(2) + c(7)*@seas(3) + c(8)*@seas(4)
    published: [-0.059, 0.302, 0.352, -0.185, 0.188, null, null, null]
    published_se: [0.217, 0.097, 0.072, 0.039, 0.053, null, null, null]
    signs: {c(3): positive, c(4): negative, c(5): positive}
    select: *dummies

  # ---- Interest and exchange rates. Samples begin with the base rate, not its proxy.
  midgovb:
    description: (19) Medium-term government bond yield
    equation: midgovb = c(1) + c(2)*midgovb(-1) + c(3)*midgovb(-2) + c(4)*nbrkr
    sample: 2015Q4 last
    published: [-0.0003, 1.232, -0.293, 0.046]
    published_se: [0.002, 0.147, 0.145, 0.026]
    signs: {c(4): positive}
  reer38:
    description: (20) Real effective exchange rate
    equation: >
      log(reer38/reer38(-4)) = c(1) + c(2)*log(reer38(-1)/reer38(-5)) + c(3)*log(kzteur/kzteur(-4))
      + c(4)*log(kztusd/kztusd(-4)) + c(5)*log(kztrub/kztrub(-4)) + c(6)*log(cpi/cpi(-4)) + c(7)*(nbrkr - fedr)
    sample: 2015Q4 last
    published: [-0.024, 0.213, -0.305, -0.159, -0.207, 0.308, 0.328]
    published_se: [0.013, 0.056, 0.039, 0.050, 0.039, 0.129, 0.193]
    signs: {c(3): negative, c(4): negative, c(5): negative, c(6): positive}
  nbrkr:
    description: (21) Policy rate
    equation: nbrkr = c(1) + c(2)*nbrkr(-1) + c(3)*infl
    sample: 2016Q1 last
    published: [0.008, 0.788, 0.099]
    published_se: [0.002, 0.037, 0.026]
    signs: {c(3): positive}
    select: *dummies

  # ---- Taxes. Samples begin where the published figures give every lag.
  inctaxcorp:
    description: (22) Corporate income tax
    equation: >
      log(inctaxcorp/inctaxcorp(-4)) = c(1) + c(2)*log(inctaxcorp(-1)/inctaxcorp(-5)) + c(3)*log(gdpn/gdpn(-4))
      + c(4)*log(inctaxcorp(-4)) + c(5)*log(gdpn(-4))
      + c(6)*@seas(2) + c(7)*@seas(3) + c(8)*@seas(4)
    sample: 2019Q2 last
    published: [0.268, 0.357, 1.114, -0.399, 0.208, null, null, null]
    published_se: [0.345, 0.076, null, 0.078, 0.069, null, null, null]
    signs: {c(3): positive, c(4): negative, c(5): positive}
    select: *dummies
  vat:
    description: (23) Value added tax
    equation: >
      log(vat/vat(-4)) = c(1) + c(2)*log(vat(-1)/vat(-5)) + c(3)*log(vatrate*cn/(vatrate(-4)*cn(-4)))
      + c(4)*log(vat(-4)) + c(5)*log(vatrate(-4)*cn(-4))
      + c(6)*@seas(2) + c(7)*@seas(3) + c(8)*@seas(4)
    sample: 2019Q2 last
    published: [0.164, 0.140, 0.937, -0.672, 0.576, null, null, null]
    published_se: [0.186, 0.082, 0.282, null, 0.091, null, null, null]
    signs: {c(3): positive, c(4): negative, c(5): positive}
    select: *dummies
  excises:
    description: (24) Excises
    equation: >
      log(excises/excises(-4)) = c(1) + c(2)*log(excises(-1)/excises(-5)) + c(3)*log(excises(-2)/excises(-6))
      + c(4)*log(excises(-4)) + c(5)*log(cn(-4))
      + c(6)*@seas(2) + c(7)*@seas(3) + c(8)*@seas(4)
    sample: 2019Q3 last
    published: [-0.587, 0.210, 0.225, -0.175, 0.154, null, null, null]
    published_se: [0.246, 0.096, null, 0.071, 0.056, null, null, null]
    signs: {c(4): negative, c(5): positive}
    select: *dummies
  othertax:
    description: (25) Other taxes
    equation: >
      othertax - othertax(-4) = c(1) + c(2)*(othertax(-1) - othertax(-5)) + c(3)*(gdpn - gdpn(-4))
      + c(4)*othertax(-4) + c(5)*gdpn(-4)
      + c(6)*@seas(2) + c(7)*@seas(3) + c(8)*@seas(4)
    sample: 2019Q2 last
    published: [-10.596, 0.259, 0.035, -0.690, 0.024, null, null, null]
    published_se: [20.384, 0.082, 0.011, 0.119, 0.005, null, null, null]
    signs: {c(3): positive, c(4): negative, c(5): positive}
    select: *dummies

  # ---- Identities B.1 to B.28
  gr: gr = 100*gn/gdef
  capsr: capsr = capsr(-1)*(1 - depr) + invr
  ygap: ygap = (gdpr - ypot)/ypot
  gdpr: gdpr = cr + gr + invr + exoilr + exotherr - impr + inventr
  exr: exr = exoilr + exotherr
  exoiln: exoiln = exoilr*expdef/100
  exothern: exothern = exotherr*expdef/100
  impn: impn = impr*impdef/100
  exn: exn = exoiln + exothern
  can: can = exn - impn
  demandr: demandr = cr + invr + gr + exoilr + exotherr
  gdpn: gdpn = gdpr*gdpdef/100
  cn: cn = cr*cdef/100
  prod: prod = gdpr/emp
  wageavr: wageavr = 100*wageav/cpi
  ulc1: ulc1 = wageav/prod
  income: income = gdpn + socsec - inctaxpers - inctaxcorp - vat - excises - othertax
  incomer: incomer = 100*income/cpi
  infl: infl = cpi/cpi(-4) - 1
  ucc: ucc = midgovb + 1 - (1 - depr)^4 - infl
  unemp: unemp = lforce - emp
  unemprate: unemprate = unemp/lforce
  tgrn: tgrn = vat + inctaxpers + inctaxcorp + soctax + excises + othertax + otherrev
  tgen: tgen = gn + pubinvn + socsec + otherexp
  balance: balance = tgrn - tgen
  soctax: soctax = 3*soctaxrate*emp*wageav/1e6
  inctaxpers: inctaxpers = 3*inctaxrate*wageav*emp/1e6
  otherrev: otherrev = nontaxrev + swftrans + fcapsale

blocks:
  Supply: [ypot, tfp, hp_tfp, hp_nairu, capsr, ygap]
  Demand: [gdpr, cr, gr, invr, exoilr, exotherr, impr, exr, demandr]
  Labour: [lforce, emp, unemp, unemprate, wageav, wageavr, prod, ulc1]
  Prices and rates: [cpi, infl, gdpdef, cdef, gdef, expdef, impdef, nbrkr, midgovb, ucc, reer38]
  Incomes and budget: [gdpn, cn, exoiln, exothern, exn, impn, can, income, incomer, inctaxcorp, inctaxpers, soctax, vat,
    excises, othertax, otherrev, tgrn, tgen, balance]

variables:
  gdpr: &real {label: Real GDP, unit: "billion tenge, 2010 prices", annual: sum}
  cr: {<<: *real, label: Private consumption}
  gr: {<<: *real, label: Government consumption}
  invr: {<<: *real, label: Fixed investment}
  exr: {<<: *real, label: Exports}
  exoilr: {<<: *real, label: Oil exports}
  exotherr: {<<: *real, label: Other exports}
  impr: {<<: *real, label: Imports}
  inventr: {<<: *real, label: Inventories and discrepancy}
  demandr: {<<: *real, label: Final demand}
  ypot: {<<: *real, label: Potential output}
  incomer: {<<: *real, label: Real disposable income}
  capsr: {<<: *real, label: Capital stock, annual: last}
  gdpn: &money {label: Nominal GDP, unit: billion tenge, annual: sum}
  cn: {<<: *money, label: Nominal private consumption}
  gn: {<<: *money, label: Nominal government consumption}
  exn: {<<: *money, label: Nominal exports}
  exoiln: {<<: *money, label: Nominal oil exports}
  exothern: {<<: *money, label: Nominal other exports}
  impn: {<<: *money, label: Nominal imports}
  can: {<<: *money, label: Balance of goods and services}
  income: {<<: *money, label: Disposable income}
  vat: {<<: *money, label: Value added tax}
  inctaxcorp: {<<: *money, label: Corporate income tax}
  inctaxpers: {<<: *money, label: Personal income tax}
  soctax: {<<: *money, label: Social tax}
  excises: {<<: *money, label: Excises}
  othertax: {<<: *money, label: Other taxes}
  otherrev: {<<: *money, label: Revenue other than taxes}
  nontaxrev: {<<: *money, label: Non-tax revenue}
  swftrans: {<<: *money, label: Transfers from the National Fund}
  fcapsale: {<<: *money, label: Sales of capital}
  tgrn: {<<: *money, label: State budget revenue}
  tgen: {<<: *money, label: State budget expenditure}
  balance: {<<: *money, label: State budget balance}
  socsec: {<<: *money, label: Social benefits}
  pubinvn: {<<: *money, label: Public investment}
  otherexp: {<<: *money, label: Other expenditure}
  cpi: &index {label: Consumer prices, unit: 2010 = 100}
  gdpdef: {<<: *index, label: GDP deflator}
  cdef: {<<: *index, label: Consumption deflator}
  gdef: {<<: *index, label: Government consumption deflator}
  expdef: {<<: *index, label: Export deflator}
  impdef: {<<: *index, label: Import deflator}
  cpir: {<<: *index, label: Consumer prices in Russia}
  cpic: {<<: *index, label: Consumer prices in China}
  uscpi: {<<: *index, label: Consumer prices in the United States}
  wtrade: {<<: *index, label: World trade}
  reer38: {label: Real effective exchange rate, unit: December 2016 = 100}
  lforce: {label: Labour force, unit: thousand}
  emp: {label: Employment, unit: thousand}
  unemp: {label: Unemployed, unit: thousand}
  pop1564: {label: Population aged 15 to 64, unit: thousand}
  wageav: {label: Average wage, unit: tenge a month}
  wageavr: {label: Real wage, unit: "tenge a month, 2010 prices"}
  prod: {label: Labour productivity, unit: "million tenge, 2010 prices", annual: sum}
  ulc1: {label: Unit labour cost, unit: index}
  tfp: {label: Total factor productivity, unit: index}
  hp_tfp: {label: Trend productivity, unit: index}
  hp_nairu: {label: Trend unemployment rate, unit: fraction}
  unemprate: {label: Unemployment rate, unit: fraction}
  ygap: {label: "Output gap, with its season", unit: fraction}
  infl: {label: Inflation, unit: fraction}
  nbrkr: {label: Policy rate, unit: fraction}
  midgovb: {label: Government bond yield, unit: fraction}
  ucc: {label: User cost of capital, unit: fraction}
  fedr: {label: Federal funds rate, unit: fraction}
  depr: {label: Depreciation rate, unit: fraction a quarter}
  vatrate: {label: VAT rate, unit: fraction}
  soctaxrate: {label: Social tax rate, unit: fraction}
  inctaxrate: {label: Personal income tax rate, unit: fraction}
  oilpusd: {label: Brent oil price, unit: dollars a barrel}
  kztusd: {label: Tenge per dollar, unit: tenge}
  kzteur: {label: Tenge per euro, unit: tenge}
  kztrub: {label: Tenge per rouble, unit: tenge}
