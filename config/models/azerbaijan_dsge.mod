// Azerbaijan: the DSGE model of Huseynov and Ahmadov (2014), log-linearised.
// docs/models/azerbaijan-dsge.md derives it, and says how each gap in the paper is closed.
// Numbers in brackets are the paper's equations. Variables are log deviations from the steady state
// (0.01 is one per cent), at quarterly rates. Real amounts and relative prices are deflated by the CPI.

var
    c       $c$             (long_name='Private consumption')
    lam     $\lambda$       (long_name='Marginal utility of income')
    i       $i$             (long_name='Private investment')
    k       $k$             (long_name='Private capital')
    qk      $q^K$           (long_name='Price of capital')
    rk      $r^K$           (long_name='Real rental rate')
    r       $r$             (long_name='Interest rate')
    m       $m$             (long_name='Real reserve money')
    w       $w$             (long_name='Real wage')
    piw     $\pi^W$         (long_name='Wage inflation')
    l       $l$             (long_name='Hours')
    y       $y$             (long_name='Non-oil GDP')
    a       $a$             (long_name='Productivity')
    mc      $mc$            (long_name='Real marginal cost')
    pih     $\pi^H$         (long_name='Home goods inflation')
    pi      $\pi$           (long_name='CPI inflation')
    ph      $p^H$           (long_name='Relative price of home goods')
    q       $q$             (long_name='Real exchange rate (a rise is a depreciation)')
    im      $im$            (long_name='Imports')
    yo      $y^O$           (long_name='Oil output')
    po      $p^O$           (long_name='Oil price in dollars')
    pf      $p^F$           (long_name='Foreign price level')
    pif     $\pi^F$         (long_name='Foreign inflation')
    fut     $fut$           (long_name='Transfers from the oil fund')
    x       $x$             (long_name='Spending that the budget finances')
    g       $g$             (long_name='Public consumption')
    ig      $i^G$           (long_name='Public investment')
    kg      $k^G$           (long_name='Public capital')
    dg      $d^G$           (long_name='Treasury deposits')
    mu      $\mu$           (long_name='Growth of central bank credit, by its rule')
    nda     $nda$           (long_name='Real central bank credit')
    nfa     $nfa$           (long_name='Real net foreign assets')
    ma      $ma$            (long_name='Net private sales of foreign currency')
    de      $\Delta e$      (long_name='Depreciation of the manat')
    z_rp    $z^{RP}$        (long_name='Risk premium')
    z_md    $z^{MD}$        (long_name='Shift in money demand')
    z_l     $z^L$           (long_name='Disutility of work')
    z_i     $z^I$           (long_name='Efficiency of investment')
    z_p     $z^P$           (long_name='Shift in marginal cost')
    z_g     $z^G$           (long_name='Discretionary public consumption')
    r_obs   (long_name='Lending rate, cycle')
    pi_obs  (long_name='CPI inflation, cycle')
    pih_obs (long_name='Inflation of the non-oil deflator, cycle')
    pif_obs (long_name='US inflation, cycle')
    po_obs  (long_name='Oil price, cycle')
    y_obs   (long_name='Non-oil GDP, cycle')
    w_obs   (long_name='Real wage, cycle')
    yo_obs  (long_name='Oil output, cycle')
    c_obs   (long_name='Consumption, cycle')
    i_obs   (long_name='Private and public investment, cycle')
    g_obs   (long_name='Government consumption, cycle')
    im_obs  (long_name='Imports, cycle')
    nfa_obs (long_name='Real net foreign assets, cycle')
    m_obs   (long_name='Real reserve money, cycle');

varexo
    e_a  (long_name='Technology')
    e_po (long_name='Oil price')
    e_yo (long_name='Oil output')
    e_g  (long_name='Government spending')
    e_p  (long_name='Marginal cost')
    e_i  (long_name='Investment')
    e_de (long_name='Exchange rate')
    e_rp (long_name='Risk premium')
    e_md (long_name='Money demand')
    e_l  (long_name='Labour supply')
    e_pf (long_name='Foreign prices')
    e_mu (long_name='Money growth')
    e_fx (long_name='Currency market');

parameters
    beta      $\beta$        (long_name='Discount factor')
    delta     $\delta$       (long_name='Depreciation')
    tau_w     $\tau_w$       (long_name='Income tax rate')
    alpha     $\alpha$       (long_name='Capital share')
    home      $\gamma$       (long_name='Home share of consumption and investment')
    elast     $\eta$         (long_name='Elasticity between home and imported goods')
    xi_h      $\xi_H$        (long_name='Calvo probability, prices')
    kappa_m   $\kappa_M$     (long_name='Inverse interest elasticity of money')
    h         $h$            (long_name='Habit')
    sigma_c   $\sigma_C$     (long_name='Risk aversion')
    gamma_i   $\gamma_I$     (long_name='Investment cost')
    tau_l     $\tau_L$       (long_name='Inverse Frisch elasticity')
    xi_w      $\xi_W$        (long_name='Calvo probability, wages')
    chi_w     $\chi_W$       (long_name='Wage indexation')
    chi_h     $\chi_H$       (long_name='Price indexation')
    chi_kg    $\chi_{KG}$    (long_name='Public capital in productivity')
    eta_pi    $\eta_\pi$     (long_name='Response to inflation')
    eta_y     $\eta_Y$       (long_name='Response to output')
    eta_de    $\eta_{De}$    (long_name='Response to the exchange rate')
    rho_i     $\rho_I$       (long_name='Persistence, investment')
    rho_md    $\rho_{MD}$    (long_name='Persistence, money demand')
    rho_po    $\rho_{PO}$    (long_name='Persistence, oil price')
    rho_yo    $\rho_{YO}$    (long_name='Persistence, oil output')
    rho_g     $\rho_G$       (long_name='Persistence, spending')
    rho_de    $\rho_{De}$    (long_name='Persistence, exchange rate')
    rho_a     $\rho_A$       (long_name='Persistence, technology')
    rho_rp    $\rho_{RP}$    (long_name='Persistence, risk premium')
    rho_l     $\rho_L$       (long_name='Persistence, labour supply')
    rho_p     $\rho_P$       (long_name='Persistence, marginal cost')
    rho_pf    $\rho_{PF}$    (long_name='Persistence, foreign prices')
    rho_mu    $\rho_\mu$     (long_name='Persistence, money growth')
    rho_fx    $\rho_{FX}$    (long_name='Persistence, currency market')
    rho_dg    $\rho_{DG}$    (long_name='Persistence, treasury deposits')
    iota      $\iota$        (long_name='Share of extra transfers spent at once')
    omega_oil $\omega_{oil}$ (long_name='Share of extra spending that is invested')
    xi_e      $\xi$          (long_name='Crawl of the exchange rate with relative inflation')
    v_or      $v_{OR}$       (long_name='Currency sales, response to oil revenue')
    v_m       $v_M$          (long_name='Currency sales, response to money')
    markup_h  $\varphi_H$    (long_name='Price markup')
    markup_w  $\varphi_W$    (long_name='Wage markup')
    psi       $\psi$         (long_name='Return of central bank credit to its level')
    g_y       (long_name='Public consumption over non-oil GDP')
    ig_y      (long_name='Public investment over non-oil GDP')
    b_y       (long_name='Public debt over quarterly non-oil GDP')
    dg_y      (long_name='Treasury deposits over quarterly non-oil GDP')
    m_y       (long_name='Reserve money over quarterly non-oil GDP')
    nfa_y     (long_name='Net foreign assets over quarterly non-oil GDP');

// Calibrated in the paper.
beta = 0.99; delta = 0.05; tau_w = 0.14; alpha = 0.35; home = 0.5; elast = 4.7; xi_h = 0.5;

// The paper's posterior mode (its table 1).
kappa_m = 0.54; h = 0.14; sigma_c = 0.25; gamma_i = 7.49; tau_l = 4.11; xi_w = 0.68; chi_w = 0.15;
chi_h = 0.14; chi_kg = 0.19; eta_pi = 0.38; eta_y = 0.41; eta_de = 1.06;
rho_i = 0.19; rho_md = 0.84; rho_po = 0.50; rho_yo = 0.31; rho_g = 0.55; rho_de = 0.68;

// Not in the paper. Estimated here, and set to their prior means.
rho_a = 0.75; rho_rp = 0.5; rho_l = 0.5; rho_p = 0.5; rho_pf = 0.75; rho_mu = 0.5; rho_fx = 0.5;
rho_dg = 0.75; iota = 0.5; omega_oil = 0.5; xi_e = 0.2; v_or = 0; v_m = 0;

// Not in the paper. Assumed round figures.
markup_h = 1.2; markup_w = 1.2; psi = 0.1;
g_y = 0.2; ig_y = 0.25; b_y = 0.2; dg_y = 0.3; m_y = 1.3; nfa_y = 1.4;

model(linear);
// The steady state, over quarterly non-oil GDP.
# i_y = delta*alpha/markup_h/(1/beta - 1 + delta);
# c_y = (1 - g_y)/home - i_y - ig_y;
# im_y = (1 - home)*(c_y + i_y + ig_y);
# x_y = g_y + ig_y;
# tax_y = tau_w*(1 - alpha)/markup_h;
# fut_y = x_y + (1 - beta)*b_y - tax_y;
# ma_y = im_y - fut_y;
# nda_y = m_y - nfa_y + dg_y;
# kappa_w = (1 - xi_w)*(1 - beta*xi_w)/(xi_w*(1 + tau_l*markup_w/(markup_w - 1)));
# kappa_h = (1 - xi_h)*(1 - beta*xi_h)/(xi_h*(1 + beta*chi_h));
# basket = (c_y*c + i_y*i + ig_y*ig)/(c_y + i_y + ig_y);

// Households
[name='Marginal utility (9)']
lam = -sigma_c/(1 - h)*(c - h*c(-1));
[name='Bonds (13)']
lam = lam(+1) + r + z_rp - pi(+1);
[name='Money demand (10)']
kappa_m*m = z_md - lam - beta/(1 - beta)*(r + z_rp);
[name='Investment (11)']
qk + z_i = gamma_i*(i - i(-1)) - beta*gamma_i*(i(+1) - i);
[name='Price of capital (12)']
qk = lam(+1) - lam + beta*(1 - delta)*qk(+1) + (1 - beta*(1 - delta))*rk(+1);
[name='Private capital (7)']
k = (1 - delta)*k(-1) + delta*(i + z_i);
[name='Wage curve (18, 20)']
piw - chi_w*pi(-1) = beta*(piw(+1) - chi_w*pi) + kappa_w*(z_l + tau_l*l - lam - w);
[name='Real wage']
w = w(-1) + piw - pi;

// Non-oil firms
[name='Production (21)']
y = a + alpha*k(-1) + (1 - alpha)*l;
[name='Productivity (22)']
a = rho_a*a(-1) + (1 - rho_a)*chi_kg*kg + e_a;
[name='Factor demand (28, 29)']
rk = w + l - k(-1);
[name='Marginal cost (30)']
mc = alpha*rk + (1 - alpha)*w - a - ph;
[name='Phillips curve (33, 34)']
pih = chi_h/(1 + beta*chi_h)*pih(-1) + beta/(1 + beta*chi_h)*pih(+1) + kappa_h*(mc + z_p);

// Prices and the market for goods
[name='Consumer prices (5)']
0 = home*ph + (1 - home)*q;
[name='Price of home goods']
ph = ph(-1) + pih - pi;
[name='Real exchange rate (45, 47)']
q = q(-1) + de + pif - pi;
[name='Demand for home goods (3, 4, 75)']
y = (1 - g_y)*(basket - elast*ph) + g_y*g;
[name='Imports (3, 4)']
im = basket - elast*q;

// Oil and the rest of the world
[name='Oil output (41)']
yo = rho_yo*yo(-1) + e_yo;
[name='Oil price (42)']
po = rho_po*po(-1) + e_po;
[name='Foreign prices (44)']
pf = rho_pf*pf(-1) + e_pf;
[name='Foreign inflation']
pif = pf - pf(-1);
[name='Oil fund (43, 49)']
fut = q + po - pf + yo;

// The budget
[name='Budget (50, 78)']
x_y*x + b_y*(beta*r - pi) + dg_y*(dg - dg(-1) + pi) = tax_y*(w + l) + fut_y*fut + nda_y*(nda - nda(-1) + pi);
[name='Public investment (51)']
ig_y*ig = omega_oil*x_y*x;
[name='Public consumption']
g_y*(g + ph) = (1 - omega_oil)*x_y*x + g_y*z_g;
[name='Public capital (52)']
kg = (1 - delta)*kg(-1) + delta*ig;
[name='Treasury deposits (54)']
dg = rho_dg*dg(-1) + (1 - iota)*fut_y/dg_y*fut;

// The central bank
[name='Balance sheet (55)']
m_y*m = nfa_y*nfa - dg_y*dg + nda_y*nda;
[name='Central bank credit (55)']
nda = (1 - psi)*nda(-1) + mu - pi;
[name='Money growth rule (56)']
mu = rho_mu*mu(-1) - (1 - rho_mu)*(eta_y*y + eta_pi*pi + eta_de*de) + e_mu;
[name='Currency market (57)']
ma = rho_fx*ma(-1) + v_or*(fut - ph - y) + v_m*(m - ph - y) + e_fx;
[name='Intervention (58)']
nfa_y*(nfa - nfa(-1) + pi) = fut_y*fut - im_y*(q + im) + ma_y*ma;
[name='Exchange rate rule (59)']
de = rho_de*de(-1) + xi_e*(1 - rho_de)*(pi - pif) + e_de;

// Disturbances
z_rp = rho_rp*z_rp(-1) + e_rp;
z_md = rho_md*z_md(-1) + e_md;
z_l = rho_l*z_l(-1) + e_l;
z_i = rho_i*z_i(-1) + e_i;
z_p = rho_p*z_p(-1) + e_p;
z_g = rho_g*z_g(-1) + e_g;

// Observed cycles
r_obs = r;
pi_obs = pi;
pih_obs = pih;
pif_obs = pif;
po_obs = po;
y_obs = y;
w_obs = w;
yo_obs = yo;
c_obs = c;
i_obs = (i_y*i + ig_y*ig)/(i_y + ig_y);
g_obs = g + ph;
im_obs = im;
nfa_obs = nfa;
m_obs = m;
end;

varobs r_obs pi_obs pih_obs pif_obs po_obs y_obs w_obs yo_obs c_obs i_obs g_obs im_obs nfa_obs m_obs;

shocks;
// Calibrated in the paper, and the paper's mode.
var e_a; stderr 0.06;
var e_po; stderr 0.56;
var e_yo; stderr 0.34;
var e_g; stderr 0.21;
var e_p; stderr 0.25;
var e_i; stderr 0.31;
var e_de; stderr 0.05;
// Not in the paper: prior means.
var e_rp; stderr 0.01;
var e_md; stderr 0.1;
var e_l; stderr 0.1;
var e_pf; stderr 0.01;
var e_mu; stderr 0.1;
var e_fx; stderr 0.1;
// Measurement errors of the interpolated series, then of those that stand in for the model's concept.
var c_obs; stderr 0.02;
var i_obs; stderr 0.02;
var g_obs; stderr 0.02;
var pih_obs; stderr 0.02;
var im_obs; stderr 0.02;
var nfa_obs; stderr 0.02;
end;

// azerbaijan_dsge_round.mod includes this file up to here, and has priors of its own.
@#ifndef OWN_PRIORS
estimated_params;
// The paper's priors (its table 1). The lower bounds keep three normal priors on the side that has a meaning.
kappa_m, 0.54, 0.01, 200, normal_pdf, 50, 15;
h, beta_pdf, 0.7, 0.2;
sigma_c, 0.25, 0.01, 20, normal_pdf, 4, 1.5;
gamma_i, gamma_pdf, 10, 2.5;
tau_l, 4.11, 0.01, 20, normal_pdf, 4, 1.5;
xi_w, beta_pdf, 0.55, 0.2;
chi_w, beta_pdf, 0.4, 0.2;
chi_h, beta_pdf, 0.4, 0.2;
chi_kg, beta_pdf, 0.2, 0.05;
eta_pi, gamma_pdf, 1, 0.8;
eta_y, gamma_pdf, 1, 0.8;
eta_de, gamma_pdf, 1.5, 0.8;
rho_i, beta_pdf, 0.5, 0.15;
rho_md, beta_pdf, 0.75, 0.15;
rho_po, beta_pdf, 0.5, 0.15;
rho_yo, beta_pdf, 0.5, 0.15;
rho_g, beta_pdf, 0.5, 0.15;
rho_de, beta_pdf, 0.75, 0.15;
stderr e_po, inv_gamma_pdf, 0.9, inf;
stderr e_yo, inv_gamma_pdf, 0.1, inf;
stderr e_g, inv_gamma_pdf, 0.1, inf;
stderr e_p, inv_gamma_pdf, 0.5, inf;
stderr e_i, inv_gamma_pdf, 0.1, inf;
stderr e_de, inv_gamma_pdf, 0.01, inf;
// Not in the paper.
rho_a, beta_pdf, 0.75, 0.15;
rho_rp, beta_pdf, 0.5, 0.15;
rho_l, beta_pdf, 0.5, 0.15;
rho_p, beta_pdf, 0.5, 0.15;
rho_pf, beta_pdf, 0.75, 0.15;
rho_mu, beta_pdf, 0.5, 0.15;
rho_fx, beta_pdf, 0.5, 0.15;
rho_dg, beta_pdf, 0.75, 0.15;
iota, beta_pdf, 0.5, 0.2;
omega_oil, beta_pdf, 0.5, 0.15;
xi_e, beta_pdf, 0.2, 0.1;
v_or, normal_pdf, 0, 0.1;
v_m, normal_pdf, 0, 0.1;
stderr e_rp, inv_gamma_pdf, 0.01, inf;
stderr e_md, inv_gamma_pdf, 0.1, inf;
stderr e_l, inv_gamma_pdf, 0.1, inf;
stderr e_pf, inv_gamma_pdf, 0.01, inf;
stderr e_mu, inv_gamma_pdf, 0.1, inf;
stderr e_fx, inv_gamma_pdf, 0.1, inf;
stderr c_obs, inv_gamma_pdf, 0.02, inf;
stderr i_obs, inv_gamma_pdf, 0.02, inf;
stderr g_obs, inv_gamma_pdf, 0.02, inf;
stderr pih_obs, inv_gamma_pdf, 0.02, inf;
stderr im_obs, inv_gamma_pdf, 0.02, inf;
stderr nfa_obs, inv_gamma_pdf, 0.02, inf;
end;

estimated_params_init(use_calibration);
end;

// The paper's 300,000 draws, less 50,000, as two chains. In Dynare, add datafile=.
estimation(mh_replic=150000, mh_nblocks=2, mh_drop=0.16666667, irf=20);
@#endif
