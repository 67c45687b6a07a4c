title: Oil at 60 dollars
description: The price falls by surprise and stays there. The tenge weakens, which lifts inflation, and demand falls.
changes:
  - {variable: oilpusd, from: start+2, set: 60, using: [e_oil], why: supply recovers and the price returns to its level of late 2025}
