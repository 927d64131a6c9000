distribution: gamma
repetitions: 2
seed: 4
measures: SE,KLdiv
