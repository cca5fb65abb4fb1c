"""The package's version, and the version of the format that results are stored in."""

VERSION = "0.2.2"
FORMAT_VERSION = 1
