"""Prints a control's payload in hex: a judge for the arrays that v4l2-ctl 1.22 cannot read.

usage: read-payload.py NODE ID
"""
import ctypes
import fcntl
import struct
import sys

VIDIOC_G_EXT_CTRLS = 0xC0205647

payload = ctypes.create_string_buffer(1 << 16)
control = ctypes.create_string_buffer(
    struct.pack("<IIIQ", int(sys.argv[2], 0), len(payload), 0, ctypes.addressof(payload))
)
with open(sys.argv[1], "rb", buffering=0) as node:
    request = bytearray(struct.pack("6IQ", 0, 1, 0, 0, 0, 0, ctypes.addressof(control)))
    fcntl.ioctl(node, VIDIOC_G_EXT_CTRLS, request)
(size,) = struct.unpack_from("<I", control, 4)
print(payload.raw[:size].hex())
