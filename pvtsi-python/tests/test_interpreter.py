"""Living in an interpreter: exceptions, Ctrl-C, the lock, threads and memory."""

import gc
import math
import os
import signal
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from checks import CRACK, plain

from pvtsi import Kernel, quad

ENDLESS = "g = sin(1/x), m = 1"
"""Each integral is refused only at the limit on work."""


class OwnError(Exception):
    pass


@pytest.mark.parametrize(
    "error", [OwnError(), ValueError(), ZeroDivisionError(), KeyboardInterrupt()]
)
@pytest.mark.parametrize(
    "use",
    [
        lambda h: quad(h, 0, 1),
        lambda h: quad(h, 0, 1, weight="cauchy", wvar=0.3, complex_func=True),
        lambda h: Kernel(g=h, m=1).integrate([0.3, 0.4]),
        lambda h: Kernel(g=h, m=1).cauchy(1j),
        lambda h: Kernel("g = {h}(x), m = 1")(np.linspace(0.1, 0.9, 1000), h=h),
        lambda h: Kernel(g=lambda x, h: h(x) * x, m=1)(0.3, h=np.frompyfunc(h, 1, 1)),
    ],
)
def test_an_exception_arrives_unchanged_and_ends_the_work(error, use):
    calls = []

    def fails(x):
        calls.append(float(x))
        if len(calls) > 20:
            raise error
        return 1.0

    with pytest.raises(type(error)) as caught:
        use(fails)
    assert caught.value is error
    assert caught.traceback[-1].name == "fails"
    assert len(calls) == 21


def test_an_interrupt_while_tracing_is_not_taken_for_a_black_box():
    def interrupted(x):
        if type(x) is not float:
            raise KeyboardInterrupt
        return x

    with pytest.raises(KeyboardInterrupt):
        quad(interrupted, 0, 1)


@pytest.mark.parametrize("value", [None, "1", [1.0], np.ones(2)])
def test_a_function_must_return_one_number(value):
    with pytest.raises(TypeError, match="must return one number"):
        quad(lambda x: value, 0, 1)


def test_a_late_imaginary_part_is_not_dropped():
    with pytest.raises(TypeError, match="real number is due"):
        plain(lambda x: np.complex128(1j) if x > 0.98 else 1.0)(0)


@pytest.mark.parametrize(
    "work",
    [
        lambda t: Kernel(ENDLESS)(t),
        # The middle cell is quick, so no thread is woken.
        lambda t: Kernel("g = sin(k/x), m = 1")(0.3, k=np.arange(1000) != 500),
        lambda t: Kernel(ENDLESS)(t + 1j * t),
        lambda t: Kernel("g = sin(k*x), m = 1").integrate(0.3, k=1e5 + t),
        lambda t: Kernel("g = {h}(1/x), m = 1")(t, h=math.sin),
    ],
    ids=["threads", "one thread", "complex poles", "parameters", "a function in C"],
)
def test_ctrl_c_stops_a_long_sweep(work):
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    start = time.process_time()
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        with pytest.raises(KeyboardInterrupt):
            work(np.linspace(0.1, 0.9, 20_000))
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    # Left alone, each would take many seconds.
    assert time.process_time() - start < 2


@pytest.mark.parametrize("g", ["sin(k*x)", lambda x, k: np.sin(k * x)])
@pytest.mark.parametrize("poles", [0.3, [0.3, 0.4]])
def test_the_lock_is_released(g, poles):
    kernel, ran, begun = Kernel(g=g, m=1), threading.Event(), threading.Event()
    kernel(poles, k=1e5)
    other = threading.Thread(target=lambda: begun.wait() and ran.set())
    interval = sys.getswitchinterval()
    # With this interval, the other thread runs only if this one gives way.
    sys.setswitchinterval(1000)
    try:
        other.start()
        begun.set()
        assert any(kernel(poles, k=1e5) is not None and ran.is_set() for _ in range(200))
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.skipif(sys.platform != "linux", reason="counts the cores as Linux does")
def test_long_arrays_use_threads():
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("there is one core")
    before = time.thread_time(), time.process_time()
    Kernel("g = sin(k*x), m = 1")(0.3, k=np.linspace(1000, 2000, 2000))
    here, everywhere = time.thread_time() - before[0], time.process_time() - before[1]
    assert here < everywhere / 2


@pytest.mark.parametrize(
    "g", ["cos(k*x)", lambda x, k: np.cos(k * x), lambda x, k: math.cos(k * x)]
)
def test_threads_may_share_a_kernel(g):
    kernel, t, ks = Kernel(g=g, m=1), np.linspace(0.1, 0.9, 100_000), np.linspace(2, 3, 16)
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda k: kernel(t, k=k), ks))
    np.testing.assert_array_equal(together, [kernel(t, k=k) for k in ks])


def test_nothing_keeps_a_function_alive():
    class Model:
        def traced(self, x):
            return np.exp(x)

        def boxed(self, x):
            return math.exp(x)

    model = Model()
    model.kernel = Kernel(g=model.boxed, m=1)
    model.kernel([0.3]), quad(model.traced, 0, 1), quad(model.boxed, 0, 1)
    Kernel(CRACK.replace("cos", "{h}"))(0.3, h=model.boxed, k=1)
    reference = weakref.ref(model)
    del model
    gc.collect()
    assert reference() is None
