title: Spending up 7% a year
description: The paper's second exercise. Transfers from the Oil Fund are the instrument.
changes:
  - {target: 100*@pchy(be), to: start+11, set: 7, using: [sofaz]}
