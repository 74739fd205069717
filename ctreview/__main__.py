"""What `python -m ctreview` and the bundle run."""

import sys

from ctreview.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
