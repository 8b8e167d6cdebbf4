import gc
import os
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hydrocore as hc
from support.calls import CALLS, N, numbers

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals")


def run(code, **environment):
    source = "import numpy as np, hydrocore as hc\n" + textwrap.dedent(code)
    command = [sys.executable, "-c", source]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, timeout=60
    )


@pytest.mark.parametrize("level", hc.show_config().simd_available)
@pytest.mark.slow
def test_the_simd_level_can_be_forced(level):
    assert run("print(hc.show_config().simd)", HYDROCORE_SIMD=level).stdout.strip() == level


@pytest.mark.slow
def test_an_unknown_simd_level_is_refused():
    assert "HYDROCORE_SIMD is 'mmx'" in run("", HYDROCORE_SIMD="mmx").stderr


def test_omp_num_threads_only_lowers_the_default(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert hc.show_config().threads == 1
    monkeypatch.setenv("OMP_NUM_THREADS", "100000")
    assert hc.show_config().threads <= os.cpu_count()


@posix_only
@pytest.mark.slow
def test_another_thread_can_interrupt_a_long_call():
    """Each call would take minutes, and the timer runs only if the GIL is released."""
    result = run("""
        import os, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        x = np.random.default_rng(0).gumbel(size=10**6)
        fit = hc.fit(x[:20000], "gev", "mle")
        many, two = (np.broadcast_to(x[:, None], (x.size, count)) for count in (10**6, 2))
        for call in (
            lambda: hc.lmoments(many, workers=2),
            lambda: fit.interval(100, method="resample_bca", resamples=10**6),
            lambda: hc.timeseries.arima(two, (20, 0, 20), workers=2),
            lambda: hc.trend.mann_kendall(x, season=2, correction="hirsch_slack"),
        ):
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                call()
            except KeyboardInterrupt:
                print("stopped")
    """)
    assert result.stdout.split() == ["stopped"] * 4


@pytest.mark.parametrize("name", [name for name in CALLS if name != "fit_custom"])
def test_threads_in_the_core_change_no_bit(name):
    slow = name in ("compare", "bulletin17c") or "arima" in name
    x = np.random.default_rng(0).gumbel(60, 15, (N, 70 if slow else 5000))
    one, four = (numbers(CALLS[name](x, errors="ignore", workers=count)) for count in (1, 4))
    np.testing.assert_equal(four, one)


def test_eight_python_threads_get_the_serial_results():
    x = np.random.default_rng(0).gumbel(60, 15, (N, 20))
    calls = [call for name, call in CALLS.items() if name != "fit_custom"]

    def compute(call):
        return numbers(call(x, errors="ignore"))

    serial = list(map(compute, calls))
    with ThreadPoolExecutor(8) as pool:
        np.testing.assert_equal(list(pool.map(compute, calls * 4)), serial * 4)


@pytest.mark.parametrize("name", ["fit", "lmoments", "mann_kendall", "arima", "nse", "linear"])
@pytest.mark.slow
def test_calls_leave_no_python_objects_behind(name):
    x = np.random.default_rng(0).gumbel(60, 15, (N, 2))
    x[:, 1] = np.inf

    def blocks_after(count):
        for _ in range(count):
            CALLS[name](x, errors="ignore")
            with pytest.raises(hc.FitError):
                CALLS[name](x[:, 1])
        gc.collect()
        return sys.getallocatedblocks() + sys.getrefcount(x)

    settled = blocks_after(100)
    assert blocks_after(400) - settled < 200


@posix_only
def test_threads_work_after_a_fork():
    result = run("""
        import os
        x = np.random.default_rng(0).gumbel(size=(50, 20000))
        before = hc.lmoments(x, workers=2)
        if os.fork() == 0:
            os._exit(7 if np.array_equal(hc.lmoments(x, workers=2), before) else 1)
        print(os.waitstatus_to_exitcode(os.wait()[1]))
    """)
    assert result.stdout.strip() == "7"


@pytest.mark.slow
def test_every_kernel_runs_in_a_stack_of_128_kib():
    code = f"""
        import sys, threading, warnings
        sys.path.insert(0, {os.path.dirname(os.path.dirname(__file__))!r})
        from support.calls import CALLS, OTHER_CALLS, N
        warnings.simplefilter("ignore")
        x = np.random.default_rng(0).gumbel(10, 2, (N, 2))

        def call_all():
            for name, call in (CALLS | OTHER_CALLS).items():
                try:
                    call(x[:, 0])
                except ValueError:  # some need whole numbers, or several sites
                    assert name not in CALLS
            hc.regional.heterogeneity(x, 20)
            hc.lmoments(x[:, 0], 24, trim=1)
            gappy = np.r_[x[:, 0], np.nan]
            hc.fit(gappy, "gev", "mle", censored=(None, 9)).interval(100, method="profile")
            hc.frequency.bulletin17c(x[:, 0]).interval(100)
            moving = hc.frequency.fit_covariates(x[:, 0], "gev", loc={{"t": x[:, 1]}})
            moving.interval(100, {{"t": 9}})
            print("done")

        threading.stack_size(128 * 1024)
        threading.Thread(target=call_all).start()
    """
    result = run(code)
    assert (result.returncode, result.stdout, result.stderr) == (0, "done\n", "")


@pytest.mark.slow
def test_python_can_exit_while_daemon_threads_are_in_kernels():
    result = run("""
        import sys, threading, time, types
        x = np.random.default_rng(0).gumbel(size=10**5)

        def repeat(columns, workers):
            while True:
                hc.lmoments(np.broadcast_to(x[:, None], (x.size, columns)), workers=workers)

        class SlowToGo:
            def __del__(self, sleep=time.sleep, write=sys.stdout.write):
                sleep(0.2)
                write("slept")

        sys.modules["slow"] = types.ModuleType("slow")
        sys.modules["slow"].held = SlowToGo()
        # Two poll in the midst of a long call, and one comes to the end of a short one.
        for arguments in ((10**6, 1), (10**6, 2), (4, 1)):
            threading.Thread(target=repeat, args=arguments, daemon=True).start()
        time.sleep(0.1)
    """)
    assert (result.returncode, result.stdout, result.stderr) == (0, "slept", "")


@pytest.mark.slow
def test_an_exit_handler_can_wait_for_a_kernel():
    """Handlers run last in, first out, so this one follows the core's own."""
    code = """
        import atexit, threading
        atexit.register(lambda: (begun.set(), thread.join()))
        import numpy as np, hydrocore as hc
        begun = threading.Event()
        work = lambda: begun.wait() and print(hc.describe(np.ones(10**6)).mean)
        thread = threading.Thread(target=work, daemon=True)
        thread.start()
    """
    command = [sys.executable, "-c", textwrap.dedent(code)]
    assert subprocess.run(command, capture_output=True, text=True, timeout=60).stdout == "1.0\n"
