distribution: biernacki,peel
repetitions: 3
seed: 2
measures: se,Bhat
