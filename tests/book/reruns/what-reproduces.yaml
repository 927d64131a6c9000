seed: 1
verdict: not recovered
