"""Kernels travel to other processes."""

import copy
import functools
import math
import multiprocessing
import pickle

import numpy as np
import pytest
from checks import CRACK, CRACK_VALUE, plain
from dask.distributed import Client, LocalCluster
from scipy import special

from pvtsi import IntegralError, Kernel

KNOTS, SAMPLES = np.array([-1, 0.5, 2]), np.array([1.0, 3.0, 2.0])
POLES = np.linspace(-0.9, 0.9, 400_000)


def black_box(x, k):
    return math.cos(k * x)


def bessel(x, k):
    return special.jv(k, x + 2)


KERNELS = {
    "text": Kernel(CRACK),
    "keywords": Kernel(g="cos(k*x)", m=1, x=(-1.5, 1)),
    "a lambda": Kernel(g=lambda x, k: np.cos(k * x) * np.sqrt(1 - x**2), m=2, x=(-1, 1)),
    "the pole": Kernel(f=lambda x, t, k: np.exp(k * x * t) / (x - t), m=1, x=(-1, "k")),
    "captures": Kernel(
        g=lambda x, k, c=0.7, ys=SAMPLES: c * np.interp(x, KNOTS, ys) * special.dawsn(k * x),
        m=1,
        x=(-1, 1),
    ),
    "an unused parameter": Kernel(g=lambda x, k: np.exp(2.5j * x) * np.sqrt(x + 2), m=1, x=(-1, 1)),
    "a real result": Kernel(g=lambda x, k: abs(np.exp(1j * k * x) + 2), m=1, x=(-1, 1)),
    "an order that need not be whole": Kernel(g=bessel, m=1, x=(-1, 1)),
    "a black box": Kernel(g=black_box, m=1, x=(-1, 1)),
}


@pytest.mark.parametrize("kernel", KERNELS.values(), ids=KERNELS)
def test_a_round_trip(kernel):
    again = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(kernel))))
    t, k = POLES[::80_000], [[1.5], [2.5]]
    np.testing.assert_allclose(again(t, k=k), kernel(t, k=k), atol=1e-12, strict=True)


def test_defaults_and_complex_parameters_survive():
    kernel = plain(lambda x, k, c=2: c * np.exp(k * x) * np.sqrt(x + k))
    again = pickle.loads(pickle.dumps(kernel))
    for parameters in [{"k": 1.5}, {"k": 1 + 2j}, {"k": 1.5, "c": 3}]:
        assert again(0, **parameters) == pytest.approx(kernel(0, **parameters), rel=1e-13)


def test_a_pickle_is_of_its_moment_and_a_copy_is_not():
    scale = [2.0]
    kernel = plain(lambda x: scale[0] * x)
    pickled, copied = pickle.dumps(kernel), copy.deepcopy(kernel)
    scale[0] = 4.0
    assert (pickle.loads(pickled)(0), copied(0)) == pytest.approx((1, 2))


def test_a_lambda_that_is_no_formula_needs_another_pickler():
    with pytest.raises((pickle.PicklingError, AttributeError), match="lambda"):
        pickle.dumps(plain(lambda x, k: x if k > 2 else 2 * x))


def test_the_first_format_is_still_read():
    def restored(state):
        kernel = Kernel.__new__(Kernel)
        kernel.__setstate__(state)
        return kernel

    formula = {"text": CRACK, "values": {"k": 2.5}, "also_takes": (), "is_real": False}
    assert restored({"version": 1, "formula": formula})(0.3) == pytest.approx(CRACK_VALUE)
    options = {"g": black_box, "m": 0}
    assert restored({"version": 1, "text": None, "options": options})(0, k=0) == pytest.approx(1)
    with pytest.raises(pickle.UnpicklingError, match="later version"):
        restored({"version": 2})


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing(method):
    kernel, parts = KERNELS["a lambda"], np.split(POLES, 4)
    # This starts the threads, which a forked child must not wait for.
    expected = kernel(POLES, k=2.5)
    with multiprocessing.get_context(method).Pool(2) as pool:
        values = pool.map_async(functools.partial(kernel, k=2.5), parts).get(timeout=120)
        with pytest.raises(IntegralError) as refusal:
            pool.apply_async(Kernel("g = 1, m = 1").integrate, (0,)).get(timeout=120)
    np.testing.assert_allclose(np.concatenate(values), expected, atol=1e-11)
    assert refusal.value.kind == "Divergent"


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore:Port .* in use")
def test_dask():
    boxed = Kernel(g=lambda x, k: math.cos(k * x), m=1, x=(-1, 1))
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        for kernel in [KERNELS["text"], KERNELS["a lambda"], boxed]:
            futures = [client.submit(kernel, part, k=2.5) for part in np.split(POLES, 4)]
            values = np.concatenate([future.result(timeout=120) for future in futures])
            np.testing.assert_allclose(values, kernel(POLES, k=2.5), atol=1e-11)
