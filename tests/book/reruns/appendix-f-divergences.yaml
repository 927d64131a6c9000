seed: 3
gap: 1.5
