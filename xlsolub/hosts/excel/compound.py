"""One repair to the compound file that holds the VBA project, by Microsoft's specification MS-CFB."""

import struct

_HEADER_SIZE, _FIRST_TABLE_SECTORS = 512, 76
_LAST_SECTOR_NUMBER = 0xFFFFFFFA  # those above mark a chain's end or a free sector
_ENTRY_SIZE, _KIND, _COLOUR, _BLACK = 128, 66, 67, 1


def all_black(storage: bytes) -> bytes:
    """Colour every directory entry black, as section 2.6.4 allows.

    The directory is a red-black tree, and pyOpenVBA leaves red entries under red ones, which that section forbids.
    """
    (size_power,), (number,) = struct.unpack_from("<H", storage, 30), struct.unpack_from("<I", storage, 48)
    size = 1 << size_power
    # The header lists enough of the allocation table for 7 MB.
    listed = (entry for (entry,) in struct.iter_unpack("<I", storage[_FIRST_TABLE_SECTORS:_HEADER_SIZE]))
    table = b"".join(storage[(n + 1) * size : (n + 2) * size] for n in listed if n <= _LAST_SECTOR_NUMBER)
    fixed = bytearray(storage)
    while number <= _LAST_SECTOR_NUMBER:
        for entry in range((number + 1) * size, (number + 2) * size, _ENTRY_SIZE):
            if fixed[entry + _KIND]:
                fixed[entry + _COLOUR] = _BLACK
        (number,) = struct.unpack_from("<I", table, 4 * number)
    return bytes(fixed)
