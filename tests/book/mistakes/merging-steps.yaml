merging-steps.smallest_cluster: {replace: "cut[components], ", with: "cut, ", feedback: "counts components"}
merging-steps.large_clusters: {replace: ">= 50", with: "< 50", feedback: "small clusters"}
merging-steps.heavy_tailed_fit: {replace: 'family="t"', with: 'family="gaussian"', feedback: "Gaussian"}
