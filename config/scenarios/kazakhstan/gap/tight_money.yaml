title: Policy rate one point higher for a year
description: Each quarter's rate comes as a surprise. After the year, the policy rule takes over.
changes:
  - {variable: rate, from: start+2, to: start+5, add: 1, using: [e_policy], why: a quicker return to the target}
