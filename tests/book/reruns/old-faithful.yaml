seed: 3
max_components: 8
measure: se
