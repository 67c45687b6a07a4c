title: Smooth invented paths
description: >
  For the paper's coefficients, from forsaz_start.csv. That table and these paths are invented, at about the scale
  of 2016 and in the units of the paper's constants. They are not statistics. Output grows by 2% a year and prices
  by 3%; every other rate is the one that the long-run relations then imply, so that a steady state exists.
assumptions:
  e: hold
  neer_ex_usd: hold
  ynstar: &output {rule: growth, rate: 2}
  yo: *output
  pstar: &prices {rule: growth, rate: 3}
  pus: *prices
  po: *prices
  ex: {rule: growth, rate: 3.819}    # 1.03 * 1.02^0.4, as imports
  to: {rule: growth, rate: 5.895}    # 1.03 * 1.02^1.4, as taxes
  ig: {rule: growth, rate: 6.316}    # 1.03 * 1.02^1.6, as spending
  nda: {rule: growth, rate: 7.374}   # 1.03 * 1.02^2.1, as money
