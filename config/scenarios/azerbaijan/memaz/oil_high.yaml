title: Oil 25% higher
description: >
  From the first quarter without an actual oil price. The peg holds. Taxes and spending respond, and by our own estimate
  so does non-oil output; that link has been weak since 2017. The data show no lasting link from oil to Oil Fund transfers.
changes:
  - {variable: oilp, multiply: 1.25}
