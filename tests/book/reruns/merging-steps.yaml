seed: 2
distribution: noise
n_components: 5
first: bhat
second: Err
