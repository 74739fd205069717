"""What some systems cannot do."""

import sys
from contextlib import suppress

import pytest


def try_to_link(link, target):
    with suppress(OSError):
        link.symlink_to(target)
    assert link.is_symlink() or sys.platform == "win32"
    return link.is_symlink()


def link_or_skip(link, target):
    if not try_to_link(link, target):
        pytest.skip("Wine 8 makes no symbolic links, and Windows only with a privilege")
