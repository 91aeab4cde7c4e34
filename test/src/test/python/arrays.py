"""arrays.py FOLDER saves one ramp, n - jn in steps of 2^-15, in each layout that NumPy gives it."""

import sys

import numpy as np

n = np.arange(3000)
x = (n - 1j * n) / 32768
pairs = np.stack([n, -n], axis=1).astype("<i2")
arrays = {
    "complex64": x.astype("<c8"),
    "complex128": x,
    "big-endian": x.astype(">c8"),
    "one-row": x[None, :],
    "one-column": x[:, None],
    "integer-pairs": pairs,
    "float-pairs": (pairs / 32768).astype("<f4"),
    "two-rows": np.array([x.real, x.imag]),
    "two-rows-transposed": np.array([x.real, x.imag]).T,
    "pairs-transposed": pairs.T,
    "channels-in-columns": np.stack([x, 0 * x, -x], axis=1),
    "channels-in-rows": np.stack([x, 0 * x, -x]),
    "records": pairs.view([("re", "<i2"), ("im", "<i2")]),
    "records-with-q-first": (-pairs).view([("q", "<i2"), ("i", "<i2")]),
}
for name, array in arrays.items():
    np.save(f"{sys.argv[1]}/{name}.npy", array)
for version in (2, 3):
    with open(f"{sys.argv[1]}/version-{version}.npy", "wb") as file:
        np.lib.format.write_array(file, x, (version, 0))
