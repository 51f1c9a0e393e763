import importlib.metadata
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

COMMAND = Path(sys.executable).with_name("sphere-mpc")


def test_the_wheel_is_complete_and_for_one_platform():
    package = importlib.metadata.distribution("sphere-mpc")
    assert {"py.typed", "THIRD-PARTY-NOTICES.txt", "LICENSE"} <= {file.name for file in package.files}
    assert "Tag: py3-none-manylinux" in package.read_text("WHEEL")


def test_the_command_needs_no_dotnet_and_keeps_its_exit_codes():
    assert subprocess.check_output([COMMAND, "--version"], env={}, text=True).startswith(
        importlib.metadata.version("sphere-mpc"))
    assert subprocess.run([COMMAND, "run", "nothing"], capture_output=True).returncode == 2


@pytest.mark.parametrize("interrupt", [os.kill, os.killpg], ids=["python alone", "as a terminal does"])
@pytest.mark.parametrize("call, is_under_way", [
    ("run('wind-turbine', {'simulation.duration_s': 3}, out='out')", ".sphere-mpc-*/new/trace.csv"),
    ("sweep('wind-turbine', {'controller.horizon': range(1, 20)})", "../*/sphere-mpc-*/out/cases/manifest.json")])
def test_ctrl_c_leaves_no_process_and_no_files(interrupt, call, is_under_way):
    script = f"import signal, sphere_mpc; signal.signal(signal.SIGINT, signal.default_int_handler); sphere_mpc.{call}"
    python = subprocess.Popen([sys.executable, "-c", script], start_new_session=True, stderr=subprocess.PIPE, text=True)
    while not any(Path().glob(is_under_way)):
        assert python.poll() is None
        time.sleep(0.02)
    interrupt(python.pid, signal.SIGINT)
    assert python.communicate(timeout=10)[1].endswith("KeyboardInterrupt\n")
    with pytest.raises(ProcessLookupError):
        os.killpg(python.pid, 0)
    assert os.listdir() == []
