title: Baseline
description: The model forecasts the oil price and the United States itself, so it needs no assumptions.
changes: []
# Judgement goes here, on the past as well as on the forecast:
# changes:
#   - {variable: gap, set: 1, from: 2026Q1, to: 2026Q1, why: the fall in output was one of supply}
