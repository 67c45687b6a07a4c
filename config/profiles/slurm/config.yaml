# macroround run --profile slurm. Any option of Snakemake can be a key here.
executor: slurm
jobs: 50          # in the queue at once
local-cores: 2    # for the light rules, which stay on this machine
latency-wait: 60  # seconds for a node's files to show on a network file system
slurm-init-seconds-before-status-checks: 10

# default-resources: {slurm_account: forecasting, slurm_partition: short}
# set-resources: {draws: {mem_mb: 8000, runtime: 240}}

# On a cluster without an accounting database:
# slurm-no-account: true
# slurm-status-command: squeue
