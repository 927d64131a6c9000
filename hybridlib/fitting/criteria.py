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
    """Return BIC, AIC or ICL. Smaller is better.

    They are due to Schwarz (1978), Akaike (1974), and Biernacki, Celeux and Govaert (2000).

    >>> score("aic", log_likelihood=-100, n_parameters=5, n_rows=50)
    210.0
    """
    price = 2.0 if criterion == "aic" else np.log(n_rows)
    for_overlap = 2 * icl_penalty if criterion == "icl" else 0.0
    return -2 * log_likelihood + price * n_parameters + for_overlap


def count_parameters(K: int, d: int, family: str, in_covariances: float) -> float:
    """Count the weights, means and degrees of freedom, beside the covariances' parameters."""
    return K - 1 + K * d + (K if family == "t" else 0) + in_covariances
