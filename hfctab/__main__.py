"""`python -m hfctab` is the `hfctab` command."""

from hfctab._cli import main

raise SystemExit(main())
