"""Reusing memory from batch to batch."""

import ctypes
import platform
from functools import cache

# Names and numbers from glibc's malloc.h.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_MEGABYTE = 2**20


@cache
def keep_freed_memory() -> None:
    """Ask glibc, where it is in use, to keep freed memory for the next batch.

    Otherwise it returns each batch's arrays to the system, and a third of a run goes on the page
    faults of fetching them again.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, 32 * _MEGABYTE)
        mallopt(_M_TRIM_THRESHOLD, 512 * _MEGABYTE)
