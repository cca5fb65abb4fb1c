"""Wind resource and energy assessment.

The public API is what __init__.pyi lists; every module below this package is private. Names load on first use,
so that the command line starts quickly.
"""

import lazy_loader

from .version import VERSION as __version__  # noqa: F401

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
