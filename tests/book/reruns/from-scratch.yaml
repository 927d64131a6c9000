seed: 4
noise: 0.12
max_components: 3
