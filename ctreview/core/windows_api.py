"""What Python does not ask Windows for. Import this only there."""

import ctypes
import os
import sys
from ctypes import wintypes

assert sys.platform == "win32"

_READ_ATTRIBUTES = 0x80  # which keeps no other program from the file
_SHARE_WITH_ALL = 0x7
_OPEN_EXISTING = 3
_FOLDERS_TOO = 0x02000000  # FILE_FLAG_BACKUP_SEMANTICS
_INVALID_HANDLE = wintypes.HANDLE(-1).value
_BASIC_INFO_CLASS = 0
_TICK_NS = 100
_TICKS_FROM_1601_TO_1970 = 116_444_736_000_000_000


class _FileBasicInfo(ctypes.Structure):
    _fields_ = (
        ("CreationTime", wintypes.LARGE_INTEGER),
        ("LastAccessTime", wintypes.LARGE_INTEGER),
        ("LastWriteTime", wintypes.LARGE_INTEGER),
        ("ChangeTime", wintypes.LARGE_INTEGER),
        ("FileAttributes", wintypes.DWORD),
    )


_kernel32 = ctypes.WinDLL("kernel32")
_kernel32.CreateFileW.restype = wintypes.HANDLE


def change_time_ns(path: str | os.PathLike[str]) -> int | None:
    """Return when a file last changed in any way; None where that is not kept, as on a FAT drive."""
    opened = _kernel32.CreateFileW(
        os.fspath(path), _READ_ATTRIBUTES, _SHARE_WITH_ALL, None, _OPEN_EXISTING, _FOLDERS_TOO, None
    )
    handle = wintypes.HANDLE(opened)
    if handle.value == _INVALID_HANDLE:
        return None
    info = _FileBasicInfo()
    _kernel32.GetFileInformationByHandleEx(handle, _BASIC_INFO_CLASS, ctypes.byref(info), ctypes.sizeof(info))
    _kernel32.CloseHandle(handle)
    if info.ChangeTime <= 0:  # as it stays if the call fails
        return None
    return (info.ChangeTime - _TICKS_FROM_1601_TO_1970) * _TICK_NS
