seed: 2
panel: D
