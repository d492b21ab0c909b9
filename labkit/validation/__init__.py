"""Does this sample come from that distribution?"""

from labkit.validation.report import Validation, validate

__all__ = ["Validation", "validate"]
