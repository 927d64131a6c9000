seed: 1
verdict: does not hold
