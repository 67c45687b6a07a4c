title: World trade falls by 1% a quarter
changes:
  - {target: "@pch(wtrade)", from: 2019Q1, set: -0.01, using: [wtrade]}
