# Sweeps and `etawake submit`.
