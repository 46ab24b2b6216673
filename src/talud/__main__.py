"""`python -m talud` is the same as `talud`."""

from talud.cli import main

if __name__ == "__main__":
    main()
