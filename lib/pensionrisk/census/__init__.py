"""Reading people's files: plan members, Treasury yields, and tables of yearly rates."""

from ._errors import FileError
from ._rates import read_rates
from ._read import read
from ._yields import read_yields

__all__ = ["FileError", "read", "read_rates", "read_yields"]
