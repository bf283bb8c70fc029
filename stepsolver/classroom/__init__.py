"""Keys for problem sets, the generator and the marker."""

from ..descent.methods import METHODS

GENERATED_METHODS = tuple(name for name, method in METHODS.items() if method.generated)
