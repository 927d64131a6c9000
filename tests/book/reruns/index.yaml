seed: 2
n_components: 4
measure: bhat
