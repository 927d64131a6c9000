seed: 2
repetitions: 2
criterion: AIC
