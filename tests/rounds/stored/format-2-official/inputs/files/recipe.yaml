frequency: quarterly
sources: {accounts: {file: accounts.csv, delay: 100}, months: {file: months.csv, delay: 5}}
series:
  cons: {source: accounts}
  inv: {source: accounts}
  gov: {source: accounts}
  gdp: cons + inv + gov
  output: {source: months}
  prices: {source: months}
  cpi: {formula: prices, steps: [{aggregate: mean}]}
