"""Whether a file bears a signature. It needs no library, so it may be asked of any file."""

import re

# The value of a signature. Users' text cannot look like it: "<" is escaped wherever it is not compressed.
_SIGNATURE = re.compile(rb"/Contents\s*<[0-9A-Fa-f]{256}")


def signature_count(content: bytes) -> int:
    """Count those in the bytes, also any that a later edit has unlinked."""
    return len(_SIGNATURE.findall(content))
