"""If one of the first three fails, numba has changed a private name: mend compilation.py."""

import json
import os
import subprocess
import sys

import numba
import numpy as np
import pytest

from rapcore import Settings, load, solve
from rapcore.kernels.compilation import helper, kernel, record
from rapcore.search.catalogue import METHODS

compiled = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

TWO_KERNELS = """
from rapcore.kernels.compilation import kernel

@kernel
def double(x):
    return 2 * x

@kernel
def triple(x):
    return 3 * x
"""


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, env=os.environ | environment
    )


@helper
def _twice(x):
    return 2 * x


@compiled
def test_a_kernel_calls_a_helper_that_stays_plain_python():
    @kernel
    def four_times(x):
        return _twice(_twice(x))

    assert (four_times(3), _twice("ab")) == (12, "abab")


@compiled
def test_kernels_have_no_reference_counting_and_so_cannot_allocate():
    @kernel
    def allocate():
        return np.empty(3)[0]

    with pytest.raises(Exception, match="Only accept returning of array passed"):
        allocate()


@compiled
@pytest.mark.parametrize("when", ["from the start", "later"])
def test_without_a_folder_to_write_in_kernels_run_and_say_so_once(tmp_path, when):
    # A file where the folder should be stops root too.
    block = "import shutil; shutil.rmtree(cache, True); open(cache, 'w').close()\n"
    steps = [block, TWO_KERNELS] if when == "from the start" else [TWO_KERNELS, block]
    script, cache = tmp_path / "script.py", str(tmp_path / "__pycache__")
    script.write_text(f"cache = {cache!r}\n{''.join(steps)}print(double(2), triple(2))")
    done = python(script, NUMBA_CACHE_DIR="", HOME=cache, XDG_CACHE_HOME=cache)
    assert (done.stdout, done.stderr.count("NUMBA_CACHE_DIR")) == ("4 6\n", 1), done.stderr


@pytest.mark.parametrize("method", ["exact", *METHODS])
def test_uncompiled_code_gives_the_same_answer(method):
    flags = ["--method", method, "--set", "budget=3000", "--json"]
    done = python("-W", "error", "-m", "rapcore", "solve", "ship", *flags, NUMBA_DISABLE_JIT="1")
    assert done.stderr.count("\n") == 1, done.stderr  # the note on its k column
    expected = solve(load("ship"), method, Settings(budget=3000)).to_dict()
    assert json.loads(done.stdout) | {"seconds": 0} == expected | {"seconds": 0}


def test_no_field_may_share_a_name_with_a_numpy_attribute():
    with pytest.raises(TypeError, match="hide the field size"):
        record(size=int)
