// A gap model for Kazakhstan. It is our own, and from none of the papers.
// docs/models/kazakhstan-gap.md gives the estimate or the assumption behind each number.
// Levels are 100 times the log. Rates, growth and inflation are per cent a year.

var
  gap        (long_name='Output gap')
  infl_year  (long_name='Inflation on a year earlier')
  rate       (long_name='Policy rate')
  l_fx       (long_name='Tenge per dollar')
  rer_gap    (long_name='Real exchange rate gap; above zero, the tenge is weak')
  rate_gap   (long_name='Real interest rate gap')
  pot_growth (long_name='Potential growth')
  anchor     (long_name='Inflation anchor')
  neutral    (long_name='Neutral real interest rate')
  infl       (long_name='Inflation in the quarter, seasonally adjusted')
  l_gdp      (long_name='Real GDP')
  l_cpi      (long_name='Consumer prices')
  l_oil      (long_name='Brent oil price')
  oil_gap    (long_name='Oil price, against what the economy is used to')
  l_pot      (long_name='Potential output')
  l_rer_bar  (long_name='Equilibrium real exchange rate')
  infl_imp   (long_name='Imported inflation')
  rate_us    (long_name='Federal funds rate')
  infl_us    (long_name='Inflation in the United States')
  l_cpi_us   (long_name='Consumer prices in the United States')
  l_cpi_sa   (long_name='Consumer prices, seasonally adjusted')
  season_gdp (long_name='Season of GDP')
  season_cpi (long_name='Season of consumer prices');

varexo
  e_demand   (long_name='Demand')
  e_cost     (long_name='Costs')
  e_policy   (long_name='Monetary policy')
  e_risk     (long_name='Risk premium')
  e_oil      (long_name='Oil price')
  e_supply   (long_name='Level of potential output')
  e_growth   (long_name='Potential growth')
  e_anchor   (long_name='Inflation anchor')
  e_neutral  (long_name='Neutral rate')
  e_rer      (long_name='Equilibrium real exchange rate')
  e_rate_us  (long_name='Federal funds rate')
  e_infl_us  (long_name='Inflation in the United States')
  e_season_gdp (long_name='Season of GDP')
  e_season_cpi (long_name='Season of consumer prices');

parameters
  gap_lag      (long_name='Demand: last quarter')
  gap_lead     (long_name='Demand: next quarter')
  gap_rate     (long_name='Demand: real interest rate')
  gap_rer      (long_name='Demand: real exchange rate')
  gap_oil      (long_name='Demand: oil price')
  pot_oil      (long_name='Potential output: oil price')
  infl_lag     (long_name='Inflation: last quarter')
  infl_import  (long_name='Inflation: imported')
  infl_gap     (long_name='Inflation: output gap')
  infl_rer     (long_name='Inflation: real exchange rate')
  rule_lag     (long_name='Policy rule: smoothing')
  rule_infl    (long_name='Policy rule: expected inflation')
  rule_gap     (long_name='Policy rule: output gap')
  rer_lag      (long_name='Interest parity: last quarter')
  rer_lead     (long_name='Interest parity: next quarter')
  rer_oil      (long_name='Real appreciation for each per cent on the oil price')
  rho_oil      (long_name='Persistence of the oil gap')
  rho_trend    (long_name='Persistence of potential growth, the anchor and the neutral rate')
  rho_rate_us  (long_name='Persistence of the federal funds rate')
  rho_infl_us  (long_name='Persistence of inflation in the United States')
  growth_ss    (long_name='Growth in the long run')
  target       (long_name='Inflation in the long run')
  neutral_ss   (long_name='Real interest rate in the long run')
  rate_us_ss   (long_name='Federal funds rate in the long run')
  infl_us_ss   (long_name='Inflation in the United States in the long run');

gap_lag = 0.6;  gap_lead = 0.1;  gap_rate = 0.1;  gap_rer = 0.03;  gap_oil = 0.01;  pot_oil = 0.005;
infl_lag = 0.45;  infl_import = 0.14;  infl_gap = 0.2;  infl_rer = 0.05;
rule_lag = 0.8;  rule_infl = 0.8;  rule_gap = 0.25;
rer_lag = 0.3;  rer_lead = 0.5;  rer_oil = 0.16;
rho_oil = 0.9;  rho_trend = 0.95;  rho_rate_us = 0.95;  rho_infl_us = 0.1;
growth_ss = 4;  target = 5;  neutral_ss = 3.4;  rate_us_ss = 2.5;  infl_us_ss = 1.7;

model(linear);
  [name='demand']
  gap = gap_lag*gap(-1) + gap_lead*gap(+1) - gap_rate*rate_gap(-1) + gap_rer*rer_gap(-1) + gap_oil*oil_gap + e_demand;
  [name='Phillips curve']
  infl = infl_lag*infl(-1) + (1 - infl_lag - infl_import)*infl(+1) + infl_import*infl_imp
         + infl_gap*gap + infl_rer*rer_gap + e_cost;
  [name='interest parity']
  rer_gap = rer_lead*rer_gap(+1) + rer_lag*rer_gap(-1)
            - (rate_gap - (rate_us - infl_us(+1) - (rate_us_ss - infl_us_ss)))/4 + e_risk;
  [name='policy rule']
  rate = rule_lag*rate(-1)
         + (1 - rule_lag)*(neutral + infl_year(+3) + rule_infl*(infl_year(+3) - anchor) + rule_gap*gap) + e_policy;

  // Oil. Its price is a random walk. The tenge and potential output follow it for good, and demand for a while.
  l_oil = l_oil(-1) + e_oil;
  oil_gap = rho_oil*oil_gap(-1) + l_oil - l_oil(-1);
  l_rer_bar = l_rer_bar(-1) - rer_oil*(l_oil - l_oil(-1)) + e_rer;

  // Trends
  l_pot = l_pot(-1) + pot_growth/4 + pot_oil*oil_gap + e_supply;
  pot_growth = rho_trend*pot_growth(-1) + (1 - rho_trend)*growth_ss + e_growth;
  anchor = rho_trend*anchor(-1) + (1 - rho_trend)*target + e_anchor;
  neutral = rho_trend*neutral(-1) + (1 - rho_trend)*neutral_ss + e_neutral;

  // Abroad
  rate_us = rho_rate_us*rate_us(-1) + (1 - rho_rate_us)*rate_us_ss + e_rate_us;
  infl_us = rho_infl_us*infl_us(-1) + (1 - rho_infl_us)*infl_us_ss + e_infl_us;

  // The data are not seasonally adjusted. Each pattern adds up to zero over a year, and changes slowly.
  season_gdp + season_gdp(-1) + season_gdp(-2) + season_gdp(-3) = e_season_gdp;
  season_cpi + season_cpi(-1) + season_cpi(-2) + season_cpi(-3) = e_season_cpi;

  // Definitions
  l_gdp = l_pot + gap + season_gdp;
  l_cpi = l_cpi_sa + season_cpi;
  infl = 4*(l_cpi_sa - l_cpi_sa(-1));
  infl_year = (infl + infl(-1) + infl(-2) + infl(-3))/4;
  infl_us = 4*(l_cpi_us - l_cpi_us(-1));
  infl_imp = 4*(l_fx - l_fx(-1)) + infl_us;
  rer_gap = l_fx + l_cpi_us - l_cpi_sa - l_rer_bar;
  rate_gap = rate - infl(+1) - neutral;
end;

shocks;
  var e_demand;  stderr 0.7;
  var e_cost;    stderr 2;
  var e_policy;  stderr 0.7;
  var e_risk;    stderr 1;
  var e_oil;     stderr 15.8;
  var e_supply;  stderr 0.5;
  var e_growth;  stderr 0.2;
  var e_anchor;  stderr 0.5;
  var e_neutral; stderr 0.3;
  var e_rer;     stderr 3;
  var e_rate_us; stderr 0.25;
  var e_infl_us; stderr 1.7;
  var e_season_gdp; stderr 0.5;
  var e_season_cpi; stderr 0.05;
end;

varobs l_gdp l_cpi rate l_fx l_oil rate_us l_cpi_us;
