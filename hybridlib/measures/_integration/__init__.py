"""How the measures' integrals are computed.

Read in this order: `integrals`, then `nodes`, `quadrature`, `basis` and `proposals` (where the
integrands are evaluated). `bounds` speeds up merging, and `sampled` is the paper's own estimator.
"""
