# The consumption equation as a long-run relation, since only those get a unit-root test of their residuals.
frequency: annual
long_run:
  u_cons: log(cons) = c(1) + c(2)*log(gdpn) + c(3)*log(cons(-1)) + c(4)*log(mdm2(-1)) + c(5)*(walr - inf) + c(6)*dv051
equations:
  inv: inv = pvti + govi
