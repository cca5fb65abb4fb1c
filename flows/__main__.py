"""`python -m windpipe.flows`, for where the `windpipe` script is not on the path."""

from .cli import main

if __name__ == "__main__":
    main()
