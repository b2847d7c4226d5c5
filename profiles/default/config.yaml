# Snakemake loads this beside any other profile, and it wins conflicts, so it holds only what all runs need.
cores: all
scheduler: greedy
# The workflow takes its own lock, which does not outlive a killed run.
nolock: true
rerun-incomplete: true
# The workflow moves stale results aside itself, so Snakemake's own records need not be trusted.
rerun-triggers: mtime
quiet: [rules, host, reason, progress]
