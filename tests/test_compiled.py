import os
import subprocess
import sys

PROBE = """
from hybridlib._kernels.compilation import kernel

def double(x):
    return 2 * x

double.__module__ = "hybridlib._utils.checks"
print(kernel(double)(21))
"""


def run(script):
    environment = {name: value for name, value in os.environ.items() if name != "TQDM_DISABLE"}
    command = [sys.executable, *script]
    return subprocess.run(command, capture_output=True, text=True, check=True, env=environment)


def test_only_the_first_compile_is_announced(tmp_path):
    script = tmp_path / "probe.py"
    script.write_text(PROBE)
    first, second = run([script]), run([script])
    assert first.stdout == second.stdout == "42\n"
    assert "compiling" in first.stderr
    assert second.stderr == ""


def test_the_core_imports_no_plotting_and_nothing_of_the_paper():
    modules = run(["-c", "import sys, hybridlib; print(*sys.modules)"]).stdout.split()
    banned = ("matplotlib", "IPython", "ipywidgets", "hybridlib.paper", "hybridlib.display")
    assert "hybridlib.estimator" in modules
    assert not [name for name in modules if name.startswith(banned)]
