"""``python -m epfd``."""

from epfd.cli.app import main

main()
