# MEMAZ's releases for `macroround run azerbaijan --sample`. Every path is invented; the errors have the paper's sizes.
seed: 1
from: 2005Q1
to: 2025Q2
burn_in: 20

# The paper's two trends are the oil boom's, 11% and 18% a year. Here they are 1% and 2%, from its levels of 2010.
coefficients:
  u_gdpn: {c(1): 2.99, c(4): 0.0025}
  u_gap: {c(1): 8.4, c(2): 0.005}
  # Our own equations, with slopes near those on the publishers' files.
  yn: {c(1): 0.008, c(2): 0.6, c(3): 0.11, c(4): -0.01}
  yo: {c(1): 0, c(2): 0.6, ar(1): 0.45}

paths:
  oilp: {formula: 80 * 1.01^(@trend(2010Q4)/4), sd: 0.1, persistence: 0.85}
  oilq: {formula: 1 * 1.02^(@trend(2010Q4)/4), sd: 0.08, persistence: 0.9}
  yo: {formula: 3500 * 1.01^(@trend(2010Q4)/4), sd: 0.02, persistence: 0.9}
  e: {formula: 0.8 * 1.025^(@trend(2010Q4)/4), sd: 0.03, persistence: 0.9}
  neer: {formula: 80 / e, sd: 0.05, persistence: 0.9}
  neern: {formula: neer, sd: 0.05, persistence: 0.9}
  cpif: {formula: 160 * 1.02^(@trend(2010Q4)/4), sd: 0.01, persistence: 0.9}
  cpifn: {formula: cpif, sd: 0.01, persistence: 0.9}
  mpi: {formula: 190 * 1.02^(@trend(2010Q4)/4), sd: 0.05, persistence: 0.9}
  admpi: {formula: 190 * 1.02^(@trend(2010Q4)/4), sd: 0.08, persistence: 0.9}
  wm: {formula: 85 * 1.04^(@trend(2010Q4)/4), sd: 0.15, persistence: 0.85}
  empn: {formula: 4200 * 1.01^(@trend(2010Q4)/4), sd: 0.01, persistence: 0.9}
  csn_real: {formula: 22000 * 1.04^(@trend(2010Q4)/4), sd: 0.02, persistence: 0.95}
  gdp_ru: {formula: 3100 * 1.02^(@trend(2010Q4)/4), sd: 0.03, persistence: 0.9}
  cral: {formula: 13, sd: 0.06, persistence: 0.8}
  dral: {formula: 12, sd: 0.12, persistence: 0.9}
  dras: {formula: 10, sd: 0.12, persistence: 0.8}
  relpn: {formula: 1, sd: 0.01, persistence: 0.8}
  ulc_season: 1 + 0.2 * @seas(1) - 0.1 * @seas(3) - 0.1 * @seas(4)
  other_revenue: {formula: 200 * 1.06^(@trend(2010Q4)/4), sd: 0.1}
  discrepancy_o: {formula: 100, sd: 0.2}
  discrepancy: {formula: -1500 * 1.05^(@trend(2010Q4)/4), sd: 0.1}
  # Where the endogenous variables start, before the burn-in.
  cpi: mpi
  gdp: 12000 * 1.06^(@trend(2010Q4)/4)
  gdpn: 0.4 * gdp
  yn: 100 * gdpn / cpi
  gdpo: 0.5 * gdp
  oext: 0.5 * gdp
  hdi: 0.45 * gdp
  hfce: 0.35 * gdp
  gfcf: 0.1 * gdp
  be: 0.25 * gdp
  br: 0.25 * gdp
  tax: 0.15 * gdp
  sofaz: 0.07 * gdp
  m1: 0.25 * gdp
  xo: 0.6 * gdp / e
  xn: 0.03 * gdp / e
  m: 0.2 * gdp / e
  csn: csn_real * cpi / 100
  w: 0.07 * gdpn
  lpn: 1e5 * gdpn / (cpi * empn)
  ulc: w * empn / (gdpn / cpi) / 200
  ulc_sa: ulc
  trend_cycle: 100 * gdp / cpi
  rcral: cral
  rdras: dras
  reer: cpi * neer / cpif
  reern: cpi * neern / cpifn

errors: {yn: 0.03, yo: 0.03, hdi: 0.044, hfce: 0.029, gfcf: 0.138, be: 0.091, tax: 0.107, sofaz: 0.385, m1: 0.045, cpi: 0.007,
  w: 0.031, xn: 0.147, xo: 0.204, m: 0.089}

releases:
  bulletin.xlsx:
    monthly: true
    year_to_date: true
    series: [gdp, gdpn, gdpo, oext, y, yn, yo, hdi, hfce, gfcf, w, be, br, tax, sofaz, other_revenue]
  money_and_prices.xlsx:
    monthly: true
    series: [m1, cral, rcral, dral, dras, rdras, cpi, admpi, mpi, e, neer, neern, reer, reern, cpif, cpifn]
  payments.csv: {layout: across, encoding: cp1254, decimal: ",", series: [x, xo, xn, m, nx]}
  other.csv:
    layout: long
    series: [oilp, oilq, gdp_ru, empn, wm, csn, csn_real, lpn, ulc, ulc_sa, ulc_season, relpn, trend_cycle, discrepancy,
      discrepancy_o]
