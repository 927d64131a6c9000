your-data.overlap: {replace: "np.sum(a | b)", with: "np.sum(a)", feedback: "one group only"}
your-data.log_scale: {replace: "x[x > 0].min()", with: "1", feedback: "each unit"}
your-data.responsibilities: {replace: "mixture.weights * ", with: "", feedback: "weights are missing"}
