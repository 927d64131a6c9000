seed: 3
gap: 1.5
small_weight: 0.2
draws: 2000
