title: Baseline
extends: ../scenarios/pakistan/baseline.yaml
assumptions:   # in place of those that rest on real events
  disr: {rule: hold, why: unchanged policy}
  nerd: &decade {rule: growth, growth_over: 10, why: the trend of a decade}
  spwt: *decade
