# The paper's model, closed for forecasting: the budget reaches non-oil output, and oil output reaches real GDP.
# Every equation here is ours; docs/models/memaz.md gives the evidence. dlog(x, 0, 4) is growth on a year earlier.
extends: memaz.yaml
source: Hasanov and Joutz (2013), with our own equations for real GDP
frequency: quarterly

equations:
  yn:
    description: Ours, for A3.1. Real non-oil GDP follows a year's real budget spending, and the production function
    equation: >
      dlog(yn, 0, 4) = c(1) + c(2)*dlog(yn(-1), 0, 4) + c(3)*dlog(@movsum(be/cpi, 4), 0, 4)
      + c(4)*@movav(u_gdpn(-4), 4)
    covariance: hac
    signs: {c(3): positive, c(4): negative}
  gdpn: gdpn = yn*cpi*relpn/100
  yo:
    description: Ours. Real oil GDP and net taxes follow oil output
    equation: dlog(yo, 0, 4) = c(1) + c(2)*dlog(oilq, 0, 4)
    ar: 1
    signs: {c(2): positive}

blocks:
  Output and demand: [gdp, gdpn, gdpo, oext, csn, hdi, hfce, gfcf, rcral, rdras, trend_cycle, potential, gap, yn, yo, y]
  Budget: [be, br, tax, sofaz]
  Money, prices and wages: [m1, cpi, w, lpn, ulc, ulc_sa]
  Trade: [xo, xn, x, m, nx, reer, reern]
