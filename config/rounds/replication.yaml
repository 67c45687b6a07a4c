title: Replication
description: >
  Published results beside ours. None of the papers' data sets is public, so only results that follow from the
  published coefficients are judged; re-estimates on other data are shown for comparison.
papers:
  kazakhstan: ../replication/kazakhstan.yaml
  pakistan: ../replication/pakistan.yaml
  memaz: ../replication/memaz.yaml
  forsaz: ../replication/forsaz.yaml
  azerbaijan_dsge: ../replication/azerbaijan_dsge.yaml
