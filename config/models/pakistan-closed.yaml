# The paper's model, closed for forecasting: inflation and relative prices follow from its own price level.
extends: pakistan.yaml
frequency: annual

equations:
  inf: inf = 100*@pch(cpin)
  wpdp: wpdp = 100*trade_prices/cpin
  gdpn: gdpn = cons + inv + tb + other_share*gdpn/100
  cpnf:
    description: (10) Other consumer prices, with autoregressive errors; the paper's own test rejects independent ones
    equation: >
      log(cpnf) = c(1) + c(2)*log(resm) + c(3)*log(resm(-1)) + c(4)*log(resm(-2)) + c(5)*log(nerd)
      + c(6)*log(gdpr) + c(7)*onir + c(8)*log(dbop)
    ar: 1
    published: [6.765, 0.196, 0.227, 0.258, 0.327, -0.828, 0.011, 0.038, 0]
    signs: {c(2): positive, c(5): positive, c(6): negative, c(8): positive}

variables:
  trade_prices: {label: Unit values of exports and imports, unit: FY2001 = 100}
  other_share: {label: Inventories and discrepancy, unit: percent of GDP}
