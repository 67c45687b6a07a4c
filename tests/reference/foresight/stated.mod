// steady_state_model sets a parameter, and gives the terminal values without a second call of steady.
var p q;
varexo m;
parameters scale;
model;
  log(p) = 0.6*log(p(+1)) + 0.4*log(m);
  q = 0.5*q(-1) + scale*m/p;
end;
steady_state_model; p = m; scale = 1.5; q = 2*scale; end;
initval; m = 1; end;
steady;
endval; m = 2; end;
shocks; var m; periods 1:2; values 1; end;
perfect_foresight_setup(periods=12);
perfect_foresight_solver;
