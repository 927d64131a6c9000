repetitions: 2
seed: 1
