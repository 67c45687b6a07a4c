// A growth model that uses much of the language. It has no economic purpose.
@#define sectors = ["a", "b"]
@#define longest = 3
var c $c$ (long_name='Consumption; real'), k, Y, y, d, p, lambda
@#for s in sectors
    z_@{s}
@#endfor
    dY;
varexo e_a e_b e_d;
predetermined_variables k;
parameters alpha beta delta rho_a rho_b theta A phi;
share = 1/3;  % a MATLAB variable
alpha = share; beta = 0.98; delta = 2.5d-2; rho_a = .8; rho_b = 0.4; theta = 0.3; A = 1; phi = 0.2;

model;
# gross = alpha*Y(+1)/k(+1) + 1 - delta;
[name='Euler', source='none'] lambda = beta*lambda(1)*gross;
lambda = exp(d)*c^-2;
k(+1) = (1 - delta)*k + Y - c;
Y = A*exp(z_a + z_b)*k^alpha;
y = ln(Y/steady_state(Y));
@#for s in sectors
z_@{s} = rho_@{s}*z_@{s}(-1) + e_@{s}
  @#if s == "b" && longest > 2
    - 0.2*z_b(-@{longest}) + theta*e_b(-2)
  @#endif
;
@#endfor
d = 0.5*d(-1) + e_d + 0.1*e_a(+1);
p = phi*p(+2) + normcdf(y, 0.1, 2) + EXPECTATION(-1)(y(+1)) + 0.1*sin(c) + max(d, -1);
dY - 100*log(Y/Y(-1)) - 0.5*(c(-2) - steady_state(c));
end;

initval;
k = 20; Y = k^alpha; c = Y - delta*k; lambda = c^-2; p = 0.5;
end;
steady;

shocks;
var e_a; stderr 0.01;
var e_b = 0.02^2;
var e_d; stderr 0.03;
corr e_a, e_b = 0.3;
var c; stderr 0.01;
var dY; stderr 0.2;
end;

estimated_params;
alpha, 0.3, Beta_PDF, 0.33, 0.05, 0.1, 0.6;
rho_a, 0.7, 0, 0.99, beta_pdf, 0.6, 0.2;
rho_b, 0.45, uniform_pdf, , , -0.5, 0.9;
theta, 0.25, uniform_pdf, 0.3, 0.2;
A, 1.01, GAMMA_PDF, 1, 0.1, 0.5;
phi, 0.15, normal_pdf, 0.2, 0.1;
delta, 0.03, weibull_pdf, 0.025, 0.01;
stderr e_a, 0.012, inv_gamma_pdf, 0.01, inf;
stderr e_b, 0.018, inv_gamma2_pdf, 0.02, 0.01;
stderr dY, 0.25, inv_gamma1_pdf, 0.2, 0.1;
corr e_a, e_d, -0.2, beta_pdf, 0, 0.3, -1, 1;
end;

varobs c dY p;
