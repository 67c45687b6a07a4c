title: Oil at 75 dollars for three years
description: The paper's first exercise. A quarter that has an actual oil price keeps it.
changes:
  - {variable: oilp, to: start+11, set: 75}
