seed: 2
n_runs: 2
max_components: 4
