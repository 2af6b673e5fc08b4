"""The version. The package, its wheels and everything that it writes take it from here."""

VERSION = "0.3.0"
