"""The criteria that choose the number of components."""

import numpy as np

CRITERIA = ("bic", "aic", "icl")


def score(
    criterion: str,
    log_likelihood: float,
    n_parameters: float,
    n_rows: float,
    icl_penalty: float = 0.0,
) -> float:
    """Return BIC, AIC or ICL. Smaller is better."""
    price = 2.0 if criterion == "aic" else np.log(n_rows)
    return (
        -2 * log_likelihood
        + price * n_parameters
        + (2 * icl_penalty if criterion == "icl" else 0.0)
    )


def count_parameters(K: int, d: int, family: str, in_covariances: float) -> float:
    """Count the weights, means and degrees of freedom, beside the covariances' parameters."""
    return K - 1 + K * d + (K if family == "t" else 0) + in_covariances
