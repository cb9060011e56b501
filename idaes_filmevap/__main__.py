"""``python -m idaes_filmevap`` is the same as ``filmevap``."""

from idaes_filmevap.cli import main

if __name__ == "__main__":
    main()
