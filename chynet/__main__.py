"""``python -m chynet``."""

from chynet.cli import main

if __name__ == "__main__":
    main()
