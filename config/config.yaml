# Options of `macroround run` override these, and so does `snakemake --config round=NAME data=DIR`.
round: kazakhstan   # a file in config/rounds
# data: releases    # a folder that is searched before data/raw
# as_of: 2026-12-31 # take no release dated later
# out: results/mine # results/<round> by default
# backtest: true
# sample: true      # simulated releases; the results go to results/<round>-sample
