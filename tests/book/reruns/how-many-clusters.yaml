seed: 1
measure: bhat
n_samples: 1
