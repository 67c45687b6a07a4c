# The paper's model, closed for forecasting: oil reaches the budget, and the budget the trend of non-oil output.
# Every equation here is ours; docs/models/forsaz.md gives the evidence. dlog(x, 0, 4) is growth on a year earlier.
extends: forsaz.yaml
source: A Small Scale Forecasting and Simulation Model for Azerbaijan (FORSAZ), with our own links from oil to output
frequency: quarterly

equations:
  ig:
    description: Ours. Real public investment follows the past year's real oil price in manat
    equation: dlog(ig/p, 0, 4) = c(1) + c(2)*dlog(@movav(po/(e*p), 4)(-1), 0, 4)
    covariance: hac
    signs: {c(2): positive}
  ynstar:
    description: Ours. The trend of non-oil output follows the real public investment of the past two years
    equation: dlog(ynstar) = c(1) + c(2)*dlog(@movsum(ig/p, 8))(-1)
    covariance: hac
    signs: {c(2): positive}

blocks:
  Output: [y, yn, ynstar]
  Budget: [b, g, ig, t, tno]
  Money: [m, nfa]
  Prices: [p, neer, q]
  Imports: [im]
