"""The National Cancer Institute's county populations for SEER, in fixed width."""

from lifetab.readers.seer.lines import is_seer
from lifetab.readers.seer.populations import read_seer

__all__ = ["is_seer", "read_seer"]
