"""What `etawake plot` runs."""

if __name__ == "__main__":
    from etawake.launch import launch
    launch("command")
