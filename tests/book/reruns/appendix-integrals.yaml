seed: 3
draws: 2000
