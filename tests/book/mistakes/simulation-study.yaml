simulation-study.failures: {replace: "scores[failed].mean()", with: "scores.mean()", feedback: "failures only"}
simulation-study.standard_errors: {replace: "np.hypot(", with: "np.add(", feedback: "do not add"}
