"""Warning of what a fluid can only estimate."""

import warnings

from hfctab._api.core import Core, internals_of
from hfctab._base.kernel import kernel

# Each pair is warned of once in a process, wherever it is used.
_WARNED: set[str] = set()


def warn_of_estimates(source: Core) -> None:
    """A public constructor calls this, so the warning points at the line that has called that."""
    internals = internals_of(source)
    messages = [message for message in internals.model.warnings if message not in _WARNED]
    _WARNED.update(messages)
    if internals.composition:
        messages += kernel.fold_warning(internals.kernel_data.zones, source.name).splitlines()
    for message in messages:
        warnings.warn(message, stacklevel=3)
