seed: 3
collection: random
