"""The names of release 0.1.0. The code is in `contracts.selectors.interpretations`."""

from contracts.selectors.interpretations import Interpretation as Reading
from contracts.selectors.interpretations import Setting
from contracts.selectors.interpretations import interpretations_of as readings_of

__all__ = ["Reading", "Setting", "readings_of"]
