// Azerbaijan: the DSGE model as the round estimates it. This version is ours, not the paper's.
// The equations are those of azerbaijan_dsge.mod. It differs in what is estimated, and in some priors.
// docs/models/azerbaijan-dsge.md gives the reason for each change.

@#define OWN_PRIORS = 1
@#include "azerbaijan_dsge.mod"

// Ours: the data cannot tell this shock from that to the risk premium, so only the second is estimated.
shocks;
var e_md; stderr 0.03;
end;

estimated_params;
// Ours: azerbaijan_dsge.mod calibrates these, at 0.06, 4.7 and 0.1.
stderr e_a, inv_gamma_pdf, 0.02, inf;
elast, gamma_pdf, 1.5, 0.75;
psi, beta_pdf, 0.3, 0.15;

// Ours: shocks of the order of the observed cycles, which are fractions at quarterly rates.
stderr e_po, inv_gamma_pdf, 0.1, inf;
stderr e_yo, inv_gamma_pdf, 0.02, inf;
stderr e_g, inv_gamma_pdf, 0.05, inf;
stderr e_p, inv_gamma_pdf, 0.05, inf;
stderr e_i, inv_gamma_pdf, 0.05, inf;
stderr e_l, inv_gamma_pdf, 0.05, inf;
stderr e_mu, inv_gamma_pdf, 0.05, inf;
stderr e_fx, inv_gamma_pdf, 0.05, inf;
stderr e_rp, inv_gamma_pdf, 0.001, inf;

// Ours: wide enough for the currency market to drain excess money.
v_or, normal_pdf, 0, 0.5;
v_m, normal_pdf, 0, 0.5;

// Ours: gamma in place of normal, so that there is no mass at zero. kappa_m centres on the paper's posterior mode.
kappa_m, gamma_pdf, 0.54, 0.25;
sigma_c, gamma_pdf, 4, 1.5;
tau_l, gamma_pdf, 4, 1.5;

// The other priors are those of azerbaijan_dsge.mod.
h, beta_pdf, 0.7, 0.2;
gamma_i, gamma_pdf, 10, 2.5;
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
stderr e_de, inv_gamma_pdf, 0.01, inf;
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
stderr e_pf, inv_gamma_pdf, 0.01, inf;
stderr c_obs, inv_gamma_pdf, 0.02, inf;
stderr i_obs, inv_gamma_pdf, 0.02, inf;
stderr g_obs, inv_gamma_pdf, 0.02, inf;
stderr pih_obs, inv_gamma_pdf, 0.02, inf;
stderr im_obs, inv_gamma_pdf, 0.02, inf;
stderr nfa_obs, inv_gamma_pdf, 0.02, inf;
end;

// In Dynare, add datafile=.
estimation(mh_replic=90000, mh_nblocks=4, mh_drop=0.4, irf=20);
