"""SciPy's functions, imported on first use: importing them takes longer than showing the window."""

import threading
from collections.abc import Callable
from functools import cache
from typing import Any

# Two workers that import parts of one package at once can each be handed a half-made module.
_IMPORTING = threading.RLock()


def _special() -> Any:
    import scipy.special

    return scipy.special


def _optimize() -> Any:
    import scipy.optimize

    return scipy.optimize


def _elementwise() -> Any:
    import scipy.optimize.elementwise

    return scipy.optimize.elementwise


def _linalg() -> Any:
    import scipy.linalg

    return scipy.linalg


def _sparse() -> Any:
    import scipy.sparse

    return scipy.sparse


def _deferred(module: Callable[[], Any], name: str) -> Callable[..., Any]:
    @cache
    def load() -> Callable[..., Any]:
        with _IMPORTING:
            return getattr(module(), name)

    return lambda *arguments, **options: load()(*arguments, **options)


brentq = _deferred(_optimize, "brentq")
find_root = _deferred(_elementwise, "find_root")
linprog = _deferred(_optimize, "linprog")
block_diag = _deferred(_linalg, "block_diag")
csc_array = _deferred(_sparse, "csc_array")
betainc = _deferred(_special, "betainc")
betaincinv = _deferred(_special, "betaincinv")
chdtri = _deferred(_special, "chdtri")
chndtr = _deferred(_special, "chndtr")
erfcx = _deferred(_special, "erfcx")
expit = _deferred(_special, "expit")
gammainc = _deferred(_special, "gammainc")
gammaincc = _deferred(_special, "gammaincc")
gammaincinv = _deferred(_special, "gammaincinv")
gammaln = _deferred(_special, "gammaln")
ive = _deferred(_special, "ive")
log_ndtr = _deferred(_special, "log_ndtr")
logit = _deferred(_special, "logit")
nctdtr = _deferred(_special, "nctdtr")
ndtr = _deferred(_special, "ndtr")
ndtri = _deferred(_special, "ndtri")
rel_entr = _deferred(_special, "rel_entr")
stdtrit = _deferred(_special, "stdtrit")
xlog1py = _deferred(_special, "xlog1py")
xlogy = _deferred(_special, "xlogy")
