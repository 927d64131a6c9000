distribution: laplace
repetitions: 2
size: small
dimension: 3
seed: 4
measures: SE,KLdiv,klinf
workers: 1
