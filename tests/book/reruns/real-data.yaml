repetitions: 2
seed: 1
measures: SE,KLinf
max_components: 4
