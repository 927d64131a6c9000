"""How the measures' integrals are computed.

Read in this order: `integrals`, then `proposals`, `nodes` and `quadrature` (where the integrands
are evaluated).
"""
