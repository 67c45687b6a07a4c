# Releases for `macroround run pakistan --sample`. Every path is invented; the errors have the paper's sizes.
seed: 1
from: 1971
to: 2024
burn_in: 15
fiscal_year_end: 6
baseline: pakistan-baseline.yaml

paths:
  resm: {formula: 1e6 * 1.135^@trend(2006), sd: 0.08, persistence: 0.7}
  mdm2: {formula: 3 * resm, sd: 0.08, persistence: 0.7}
  cprs: {formula: 1.6 * resm, sd: 0.15, persistence: 0.8}
  govi: {formula: 4e5 * 1.12^@trend(2006), sd: 0.15, persistence: 0.6}
  nerd: {formula: 60 * 1.048^@trend(2006), sd: 0.08, persistence: 0.7}
  uvim: {formula: 450 * 1.10^@trend(2006), sd: 0.12, persistence: 0.6}
  trade_prices: {formula: 130 * 1.07^@trend(2006), sd: 0.12, persistence: 0.6}
  spwt: {formula: 400 * 1.08^@trend(2006), sd: 0.12, persistence: 0.6}
  wage: {formula: 6000 * 1.10^@trend(2006), sd: 0.1, persistence: 0.7}
  uson: {formula: 12000 * 1.055^@trend(2006), sd: 0.05, persistence: 0.8}
  dbop: {formula: 45 * 1.035^@trend(2006), sd: 0.3, persistence: 0.7}
  disr: {formula: 12 * 1.01^@trend(2006), sd: 0.15, persistence: 0.7}
  atfr: {formula: 10 * 0.97^@trend(2006), sd: 0.2, persistence: 0.7}
  rcrr: {formula: 5, sd: 0.15, persistence: 0.7}
  erm1: {formula: 0.04, sd: 0.4, persistence: 0.5}
  ctdr: {formula: 0.7, sd: 0.15, persistence: 0.8}
  other_share: {formula: 1.5, sd: 0.2}
  dv821: "@during(1982)"
  dv911: "@after(2002)"
  dv04: "@during(2004)"
  dv05: "@during(2005)"
  dv051: "@during(2005)"
  # Where the endogenous variables start, before the burn-in.
  gdpn: 9 * resm
  cons: 0.85 * gdpn
  pvti: 0.1 * gdpn
  expo: 0.1 * gdpn
  impo: 0.1 * gdpn
  mdm1: 2 * resm
  defl: uvim / 3
  gdpr: 100 * gdpn / defl
  cpin: defl
  cpfd: defl
  cpnf: defl
  mmm1: 2
  onir: 8
  walr: 10

errors: {cons: 0.019, pvti: 0.065, expo: 0.066, impo: 0.066, mdm1: 0.042, mmm1: 0.039, onir: 1.04, walr: 0.857,
  cpfd: 0.038, cpnf: 0.031, defl: 0.021}

releases:
  survey.csv:
    layout: across
    encoding: cp1252
    series: [gdpn, gdpr, defl, cons, inv, pvti, govi, expo, impo, tb, other_share, cpin, cpfd, cpnf, inf, uvim,
      trade_prices, wpdp, spwt, wage, atfr, dv821, dv911, dv04, dv05, dv051]
  state_bank.csv:
    layout: long
    series: [resm, mdm1, msm1, mdm2, cprs, mmm1, ctdr, erm1, rcrr, disr, onir, walr, nerd]
  abroad.xlsx: {series: [uson, dbop]}
