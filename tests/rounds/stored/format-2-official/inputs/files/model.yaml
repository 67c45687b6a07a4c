frequency: quarterly
equations:
  cons: {equation: d(cons) = c(1)}
  inv: {equation: d(inv) = c(1)}
  gdp: gdp = cons + inv + gov
  cpi: {equation: dlog(cpi) = c(1) + c(2)*dlog(cpi(-1))}
