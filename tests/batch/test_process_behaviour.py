import os
import subprocess
import sys
import textwrap

import pytest

import hydrocore as hc

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals")


def run(code, **environment):
    source = "import numpy as np, hydrocore as hc\n" + textwrap.dedent(code)
    command = [sys.executable, "-c", source]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, timeout=60
    )


@pytest.mark.parametrize("level", hc.show_config().simd_available)
def test_the_simd_level_can_be_forced(level):
    assert run("print(hc.show_config().simd)", HYDROCORE_SIMD=level).stdout.strip() == level


def test_an_unknown_simd_level_is_refused():
    assert "HYDROCORE_SIMD is 'mmx'" in run("", HYDROCORE_SIMD="mmx").stderr


def test_omp_num_threads_only_lowers_the_default(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert hc.show_config().threads == 1
    monkeypatch.setenv("OMP_NUM_THREADS", "100000")
    assert hc.show_config().threads <= os.cpu_count()


@posix_only
def test_another_thread_can_interrupt_a_long_call():
    # The call would take minutes, and the timer runs only if the GIL is released.
    result = run("""
        import os, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        x = np.broadcast_to(np.random.default_rng(0).gumbel(size=(20000, 1)), (20000, 10**6))
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        hc.lmoments(x, workers=2)
    """)
    assert "KeyboardInterrupt" in result.stderr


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
