# FORSAZ's releases for `macroround run azerbaijan --sample`. Every path is invented; the errors have the paper's sizes.
seed: 1
from: 2005Q1
to: 2025Q2
burn_in: 40

# Our own equations, with slopes near those on the publishers' files.
coefficients:
  ig: {c(1): 0.032, c(2): 0.5}
  ynstar: {c(1): 0.0042, c(2): 0.1}

# Output grows by 2% a year and foreign prices by 3%; the other trends are those that the long run then implies.
paths:
  ynstar: {formula: 3000 * 1.02^(@trend(2016Q2)/4), sd: 0.01, persistence: 0.98}
  yo: {formula: 4000 * 1.02^(@trend(2016Q2)/4), sd: 0.06, persistence: 0.95}
  pstar: {formula: 210 * 1.03^(@trend(2016Q2)/4), sd: 0.02, persistence: 0.95}
  pus: {formula: 140 * 1.03^(@trend(2016Q2)/4), sd: 0.01, persistence: 0.95}
  po: {formula: 55 * 1.03^(@trend(2016Q2)/4), sd: 0.2, persistence: 0.9}
  ex: {formula: 90 * po * 1.008^(@trend(2016Q2)/4), sd: 0.08, persistence: 0.5}
  to: {formula: 12 * po * 1.028^(@trend(2016Q2)/4), sd: 0.08, persistence: 0.5}
  ig: {formula: 1100 * 1.063^(@trend(2016Q2)/4), sd: 0.2, persistence: 0.6}
  nda: {formula: 1000 * 1.074^(@trend(2016Q2)/4), sd: 0.2, persistence: 0.8}
  e: {formula: 0.6, sd: 0.02, persistence: 0.9}
  neer_ex_usd: {formula: 95, sd: 0.06, persistence: 0.9}
  # Where the endogenous variables start, before the burn-in.
  yn: ynstar
  y: yn + yo
  neer: neer_ex_usd^0.94 * e^0.06
  q: 100
  p: q * pstar / neer
  g: 1.4 * ig
  b: g + ig
  t: 0.18 * y
  tno: 0.12 * y * p / 100
  nfa: 7 * nda
  m: nfa + nda
  im: 0.9 * ex

errors: {ig: 0.1, ynstar: 0.005, nfa: 0.09, yn: 0.02, g: 0.04, t: 0.09, p: 0.02, im: 0.09}

releases:
  bulletin.xlsx: {monthly: true, year_to_date: true, series: [y, yn, yo, b, g, ig, t, tno, to]}
  money_and_prices.xlsx: {monthly: true, series: [m, nfa, nda, p, e, neer, neer_ex_usd, q]}
  payments.csv: {layout: across, encoding: cp1254, decimal: ",", series: [ex, im]}
  other.csv: {layout: long, series: [ynstar, pstar, pus, po]}
