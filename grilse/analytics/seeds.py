"""Random streams named by what they simulate, so that adding a river moves no other."""

import hashlib

import numpy as np


def generator(*names: object) -> np.random.Generator:
    digest = hashlib.sha256("|".join(map(str, names)).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:16], "big"))
