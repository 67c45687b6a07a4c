title: Baseline
assumptions:
  # The files hold these two for most of FY2025, but a fiscal year enters the databank only when it has ended.
  disr: {rule: path, values: {2025: 16, 2026: 13}, why: "cuts to 13% by January 2025, and no change after that"}
  nerd:
    rule: path
    values: {2025: 279, 2027: 307}
    why: steady in FY2025 so far, then falling by 5% a year, about the gap in inflation
  resm: &decade {rule: growth, growth_over: 10, why: the trend of a decade and not the inflation of its last two years}
  mdm2: *decade
  cprs: *decade
  govi: *decade
  wage: *decade
  uvim: *decade
  trade_prices: *decade
  uson: *decade
  spwt: {rule: hold, why: "unchanged since FY2023, when it rose by three quarters"}
  dbop: {rule: hold, why: no change is hard to beat for the oil price}
  atfr: &unchanged {rule: hold, why: unchanged policy}
  rcrr: *unchanged
  erm1: &ratio {rule: hold, why: no trend}
  ctdr: *ratio
  other_share: *ratio
  dv821: &dummy {rule: hold, why: a past event}
  dv911: *dummy
  dv04: *dummy
  dv05: *dummy
  dv051: *dummy

changes:
  - add_factor: "*"
    residuals: 1
    decay: 0.5
    why: the equations are in levels, so each one's last error halves every year; dropping it at once would be a jump
  - target: d(onir - disr)
    set: 0
    using: [onir]
    mechanical: true
    why: &margin >
      the rate keeps its margin to the discount rate, as its proxy does. The paper's equations date from
      the targeting of reserve money, and would keep lending rates above 20% after a cut to 13%
  - {target: d(walr - disr), set: 0, using: [walr], mechanical: true, why: *margin}
