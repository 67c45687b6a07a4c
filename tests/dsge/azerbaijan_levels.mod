// The economy of config/models/azerbaijan_dsge.mod in levels, from the agents' problems, to check its linearisation.
// Calvo pricing is in recursive form. Price and wage dispersion are of second order, and left out.
// The test puts the declarations of the shocks and parameters, with their values, before this text.
var c lam i k qk rk r m w l y a mc pih pi ph q im yo po pf fut x g ig kg dg mu nda nfa ma de
    z_rp z_md z_l z_i z_p z_g p1 p2 w1 w2 surplus;
model;
# s = gamma_i*(i/i(-1) - 1);
# reset_p = markup_h*p1/p2;
# drift_p = pih^chi_h/pih(+1);
# eps_p = markup_h/(markup_h - 1);
# eps_w = markup_w/(markup_w - 1);
# reset_w = (markup_w*w1/w2)^(1/(1 + eps_w*tau_l));
# drift_w = pi^chi_w/pi(+1)*w/w(+1);
# disutility = (1 - tau_w)*steady_state(lam*w/l^tau_l)/markup_w;
# liquidity = (1 - beta)*steady_state(lam*m^kappa_m);
lam = (c - h*c(-1))^(-sigma_c);
lam = beta*z_rp*r*lam(+1)/pi(+1);
liquidity*z_md*m^(-kappa_m) = lam - beta*lam(+1)/pi(+1);
1 = qk*z_i*(1 - s^2/gamma_i/2 - s*i/i(-1)) + beta*lam(+1)/lam*qk(+1)*z_i(+1)*gamma_i*(i(+1)/i - 1)*(i(+1)/i)^2;
qk = beta*lam(+1)/lam*((1 - delta)*qk(+1) + rk(+1));
k = (1 - delta)*k(-1) + z_i*(1 - s^2/gamma_i/2)*i;
w1 = disutility*z_l*l^(1 + tau_l) + beta*xi_w*drift_w^(-eps_w*(1 + tau_l))*w1(+1);
w2 = (1 - tau_w)*lam*w*l + beta*xi_w*drift_w^(1 - eps_w)*w2(+1);
1 = xi_w*(pi(-1)^chi_w/pi*w(-1)/w)^(1 - eps_w) + (1 - xi_w)*reset_w^(1 - eps_w);
y = a*k(-1)^alpha*l^(1 - alpha);
log(a) = rho_a*log(a(-1)) + (1 - rho_a)*chi_kg*log(kg/steady_state(kg)) + e_a;
rk = alpha*ph*mc*y/k(-1);
w = (1 - alpha)*ph*mc*y/l;
p1 = lam*ph*mc*z_p*y + beta*xi_h*drift_p^(-eps_p)*p1(+1);
p2 = lam*ph*y + beta*xi_h*drift_p^(1 - eps_p)*p2(+1);
1 = xi_h*(pih(-1)^chi_h/pih)^(1 - eps_p) + (1 - xi_h)*reset_p^(1 - eps_p);
1 = home*ph^(1 - elast) + (1 - home)*q^(1 - elast);
ph/ph(-1) = pih/pi;
q/q(-1) = de*pf/pf(-1)/pi;
y = home*ph^(-elast)*(c + i + ig) + g;
im = (1 - home)*q^(-elast)*(c + i + ig);
yo = yo(-1)^rho_yo*exp(e_yo);
po = po(-1)^rho_po*exp(e_po);
pf = pf(-1)^rho_pf*exp(e_pf);
fut = steady_state(fut)*q*po/pf*yo;
x + b_y/pi + dg = tau_w*w*l + fut + b_y/r + dg(-1)/pi + nda - nda(-1)/pi;
ig = ig_y + omega_oil*(x - g_y - ig_y);
ph*g + ig = x + g_y*(z_g - 1);
kg = (1 - delta)*kg(-1) + 0.7*ig;
dg = rho_dg*dg(-1) + (1 - rho_dg)*dg_y + (1 - iota)*(fut - steady_state(fut));
m = nfa - dg + nda;
nda = mu*nda(-1)/pi*(nda(-1)/steady_state(nda))^(-psi);
log(mu) = rho_mu*log(mu(-1)) - (1 - rho_mu)*(eta_y*log(y) + eta_pi*log(pi) + eta_de*log(de)) + e_mu;
ma/steady_state(ma) = (ma(-1)/steady_state(ma))^rho_fx*(fut/steady_state(fut)/(ph*y))^v_or*(m/m_y/(ph*y))^v_m*exp(e_fx);
nfa - nfa(-1)/pi = fut - q*im + ma;
de = de(-1)^rho_de*(pi*pf(-1)/pf)^(xi_e*(1 - rho_de))*exp(e_de);
@#for z in ["rp", "md", "l", "i", "p", "g"]
z_@{z} = z_@{z}(-1)^rho_@{z}*exp(e_@{z});
@#endfor
// One plus the households' income less their outlays. No other equation imposes that the two are equal.
surplus = 1 + ph*y - tau_w*w*l - g_y*(z_g - 1) + ma + m(-1)/pi + b_y/pi - c - i - m - b_y/r;
end;

steady_state_model;
y = 1; qk = 1; pi = 1; pih = 1; ph = 1; q = 1; yo = 1; po = 1; pf = 1; mu = 1; de = 1; a = 1; surplus = 1;
z_rp = 1; z_md = 1; z_l = 1; z_i = 1; z_p = 1; z_g = 1;
r = 1/beta; rk = r - 1 + delta; mc = 1/markup_h; k = alpha*mc/rk; i = delta*k;
l = k^(-alpha/(1 - alpha)); w = (1 - alpha)*mc/l;
g = g_y; ig = ig_y; x = g + ig; kg = 0.7*ig/delta; c = (1 - g)/home - i - ig; im = (1 - home)*(c + i + ig);
lam = ((1 - h)*c)^(-sigma_c); fut = x + b_y*(1 - beta) - tau_w*w*l; ma = im - fut;
m = m_y; nfa = nfa_y; dg = dg_y; nda = m - nfa + dg;
p2 = lam/(1 - beta*xi_h); p1 = p2*mc; w2 = (1 - tau_w)*lam*w*l/(1 - beta*xi_w); w1 = w2/markup_w;
end;
stoch_simul(order=1, loglinear);
