columns: alcohol,flavanoids,color intensity
n_clusters: 2
measure: se
family: t
seed: 1
resamples: 2
log: color intensity
