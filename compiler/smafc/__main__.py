import sys

from smafc.cli import main

sys.exit(main())
