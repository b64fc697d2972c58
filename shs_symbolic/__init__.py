"""Computer algebra for the sticky-hard-sphere fluid, after Rohrmann and Santos (arXiv:1401.3549).

The names in ``__all__`` are the public interface. The modules behind them are private, and load on first use:
``__init__.pyi`` says where each name lives, to editors and to the loader alike.
"""

import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
