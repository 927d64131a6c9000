purity.fewest_wrong: {replace: " + extra", with: "", feedback: "one cluster empty"}
purity.error_rate: {replace: "min(differ, 1 - differ)", with: "differ", feedback: "other matching"}
purity.thinnest: {replace: "np.linalg.eigvalsh(cov)", with: "np.diag(cov)", feedback: "along a column"}
