from-scratch.responsibilities: {replace: "log_joint.max(axis=1, keepdims=True)", with: "log_joint.max()", feedback: "own shift"}
from-scratch.err: {replace: "np.maximum", with: "np.minimum", feedback: "wrongly"}
