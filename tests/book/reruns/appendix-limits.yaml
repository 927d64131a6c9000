seed: 2
measure: klinf
density_floor: 1.0e-8
