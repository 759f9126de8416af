# Tiles, result files, `etawake run` and `etawake merge`.
