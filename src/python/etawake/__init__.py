"""etawake in Python."""
