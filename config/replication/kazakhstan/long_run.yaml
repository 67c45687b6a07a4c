# The paper tests long-run relations that it does not print. These have the lagged levels of each equation.
frequency: quarterly
long_run:
  u_wageav: log(wageav) = c(1) + c(2)*unemprate
  u_inctaxcorp: {equation: log(inctaxcorp) = c(1) + c(2)*log(gdpn), sample: &taxes 2018Q1 last}
  u_excises: {equation: log(excises) = c(1) + c(2)*log(cn), sample: *taxes}
  u_expdef: log(expdef) = c(1) + c(2)*log(cpi) + c(3)*log(gdpdef)
  u_gdef: log(gdef) = c(1) + c(2)*log(gdpdef)
  u_impdef: log(impdef) = c(1) + c(2)*log(kztusd)
  u_impr: log(impr) = c(1) + c(2)*log(gdpr) + c(3)*log(reer38)
  u_invr: log(invr) = c(1) + c(2)*log(demandr)
  u_exoilr: log(exoilr) = c(1) + c(2)*log(oilpusd)
  u_exotherr: log(exotherr) = c(1) + c(2)*log(reer38) + c(3)*log(wtrade)
  u_othertax: {equation: othertax = c(1) + c(2)*gdpn, sample: *taxes}
  u_cdef: log(cdef) = c(1) + c(2)*log(cpi) + c(3)*log(gdpdef)
  u_cr: log(cr) = c(1) + c(2)*log(incomer)
  u_vat: {equation: log(vat) = c(1) + c(2)*log(vatrate*cn), sample: *taxes}
equations:   # a model needs one
  unemp: unemp = lforce - emp
