# The spectral solver and the collisional models that need it.
