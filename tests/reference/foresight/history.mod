// Long lags and leads from histval, which leaves out z(0) and e(-1). The second initval keeps e.
var y z;
varexo e;
model;
  y = 0.3*y(-1) + 0.1*y(-3) + 0.2*y(+2) + 0.1*z(-1) + e(-2);
  z = 0.5*z(+1) + y + e(+1);
end;
initval; e = 0.5; z = 7; end;
initval; y = 1; end;
histval; y(0) = 2; y(-1) = -1; y(-2) = 3; e(0) = 4; end;
shocks; var e; periods 1:3; values -1; end;
shocks; var e; periods 3; values 2; end;
simul(periods=12);
