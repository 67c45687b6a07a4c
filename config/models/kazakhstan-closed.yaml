# The paper's model, closed for forecasting. Every equation here is ours; docs/models/kazakhstan.md gives the evidence.
# A published value is the paper's for the same term, and serves as a prior. dlog(x, 0, 4) is growth on a year earlier.
extends: kazakhstan.yaml
source: Abilov, Tolepbergen and Weyerstrass (2019), with our own equations for demand and for the effects of oil
frequency: quarterly

equations:
  # ---- From oil to the exchange rates. Each drifts as it has: the data reject a drift by relative inflation.
  kztusd:
    description: Ours. Tenge per dollar, from the oil price; the sample begins once the float had found its level
    equation: dlog(kztusd) = c(1) + c(2)*dlog(oilpusd)
    sample: 2016Q1 last
    covariance: hac
    signs: {c(2): negative}
  rubusd:
    description: Ours. Roubles per dollar, likewise, since the rouble's float
    equation: dlog(rubusd) = c(1) + c(2)*dlog(oilpusd)
    sample: 2015Q1 last
    covariance: hac
    signs: {c(2): negative}
  kzteur: kzteur = kztusd*usdeur
  kztrub: kztrub = kztusd/rubusd

  # ---- From oil to incomes and the budget
  expdef:
    description: Ours, for (17). Export prices in dollars follow the oil price
    equation: dlog(expdef/kztusd, 0, 4) = c(1) + c(2)*dlog(oilpusd, 0, 4)
    ar: 1
    signs: {c(2): positive}
  gdpdef:
    description: Ours, for (14). The GDP deflator follows consumer prices and the oil price in tenge
    equation: dlog(gdpdef/cpi, 0, 4) = c(1) + c(2)*dlog(oilpusd*kztusd/cpi, 0, 4)
    ar: 1
    signs: {c(2): positive}
  inctaxcorp:
    description: Ours, for (22). Corporate income tax, as a share of GDP, follows the oil price
    equation: dlog(inctaxcorp/gdpn, 0, 4) = c(1)*dlog(oilpusd(-1), 0, 4)
    <<: &taxes {sample: 2019Q1 last, covariance: hac, signs: {c(1): positive}}
  othertax:
    description: Ours, for (25). So do other taxes, which include the export duty on oil
    equation: dlog(othertax/gdpn, 0, 4) = c(1)*dlog(oilpusd(-1), 0, 4)
    <<: *taxes

  # ---- Demand. Growth on a year earlier overlaps from quarter to quarter, so each equation has a lag or an AR error.
  # No level of a single quarter is corrected: the seasonal patterns drift, and that would make a saw-tooth.
  cr:
    description: Ours, for (6). Private consumption; the data show no share of income to which it returns
    equation: dlog(cr, 0, 4) = c(1) + c(2)*dlog(cr(-1), 0, 4) + c(3)*dlog(incomer, 0, 4)
    published: [null, null, 0.277]
    published_se: [null, null, 0.081]
    signs: {c(3): positive}
  gr:
    description: Ours, for B.1. Government consumption catches up with real spending, whose single quarters are erratic
    equation: d(dlog(gr, 0, 4)) = c(1) + c(2)*(dlog(gn/cpi, 0, 4) - dlog(gr(-1), 0, 4))
    signs: {c(2): positive}
  gdef: gdef = 100*gn/gr
  invr:
    description: Ours, for (7). Fixed investment
    equation: dlog(invr, 0, 4) = c(1) + c(2)*dlog(demandr, 0, 4) + c(3)*(midgovb - infl)
    ar: 1
    published: [null, 0.772, -1.078, null]
    published_se: [null, 0.179, 0.322, null]
    signs: {c(2): positive, c(3): negative}
  exoilr:
    description: Ours, for (8). Oil exports, whose barrels do not rise with the price
    equation: dlog(exoilr, 0, 4) = c(1) + c(2)*dlog(wtrade, 0, 4)
    ar: 1
    published: [null, 0.582, null]
    published_se: [null, 0.209, null]
    signs: {c(2): positive}
  exotherr:
    description: Ours, for (9). Other exports
    equation: dlog(exotherr, 0, 4) = c(1) + c(2)*dlog(reer38, 0, 4) + c(3)*dlog(wtrade, 0, 4)
    ar: 1
    published: [null, -0.388, 0.325, null]
    published_se: [null, 0.121, 0.186, null]
    signs: {c(2): negative, c(3): positive}
  impr:
    description: Ours, for (10). Imports follow final demand, so part of any surprise in demand goes abroad
    equation: dlog(impr, 0, 4) = c(1) + c(2)*dlog(demandr, 0, 4) + c(3)*dlog(reer38, 0, 4)
    ar: 1
    published: [null, null, 0.365, null]
    published_se: [null, null, 0.107, null]
    signs: {c(2): positive, c(3): positive}
  inventr:
    description: Ours. Inventories and the discrepancy keep their share of GDP in the same quarter a year earlier
    equation: d(inventr/gdpr, 0, 4) = c(1)*d(inventr(-1)/gdpr(-1), 0, 4)

blocks:
  Supply: [ypot, tfp, hp_tfp, hp_nairu, capsr, ygap]
  Demand: [gdpr, cr, gr, invr, exoilr, exotherr, impr, inventr, exr, demandr]
  Labour: [lforce, emp, unemp, unemprate, wageav, wageavr, prod, ulc1]
  Prices and rates: [cpi, infl, gdpdef, cdef, gdef, expdef, impdef, nbrkr, midgovb, ucc]
  Exchange rates: [kztusd, rubusd, kzteur, kztrub, reer38]
  Incomes and budget: [gdpn, cn, exoiln, exothern, exn, impn, can, income, incomer, inctaxcorp, inctaxpers, soctax, vat,
    excises, othertax, otherrev, tgrn, tgen, balance]

variables:
  rubusd: {label: Roubles per dollar, unit: roubles}
  usdeur: {label: Dollars per euro, unit: dollars}
