"""Runs a program so that it never outlives the call."""
import os
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ._messages import InputError, SphereMpcError, reword, warn

EXECUTABLE = Path(__file__).parent / "bin" / ("sphere-mpc.exe" if os.name == "nt" else "sphere-mpc")
BAD_INPUT = 2


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="sphere-mpc-") as folder:
        yield Path(folder)


def call(command: str, *arguments: str, quiet: bool = False, **options: object) -> str:
    """Runs a command of sphere-mpc and returns its output. An option that is None or False is left out."""
    words = [str(EXECUTABLE), command]
    for name, value in options.items():
        if value is not None and value is not False:
            words += ["--" + name.replace("_", "-")] + ([] if value is True else [str(value)])
    done = execute([*words, "--", *arguments])

    lines = reword(done.stderr).splitlines()
    for line in lines:
        if line.startswith("warning: ") and not quiet:
            warn(line.removeprefix("warning: "))
    if done.returncode == 0:
        return done.stdout
    errors = [line.removeprefix("error: ") for line in lines if line.startswith("error: ")]
    if not errors:
        raise SphereMpcError(f"sphere-mpc ended with the code {done.returncode}. {done.stderr}".strip())
    raise (InputError if done.returncode == BAD_INPUT else SphereMpcError)(errors[-1])


def execute(words: Sequence[str], folder: Path | None = None) -> subprocess.CompletedProcess[str]:
    # With diagnostics on, a .NET process that is killed leaves its pipes in the temporary folder.
    environment = {**os.environ, "DOTNET_EnableDiagnostics": "0"}
    try:
        process = subprocess.Popen(
            words, cwd=folder, env=environment, encoding="utf-8", errors="replace",
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    except OSError as error:
        raise SphereMpcError(f"Cannot start {words[0]}: {error.strerror}.") from error
    with process:
        try:
            while True:
                # On Windows, a wait without a time limit does not see Ctrl+C.
                with suppress(subprocess.TimeoutExpired):
                    output, errors = process.communicate(timeout=0.2)
                    return subprocess.CompletedProcess(words, process.returncode, output, errors)
        except BaseException:
            stop(process)
            raise


def stop(process: subprocess.Popen[str]) -> None:
    """Gives the process time to remove its half-written files, and then kills it."""
    try:
        # Windows has only the hard way. There, the console's Ctrl+C has reached the process too.
        if os.name != "nt":
            process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(timeout=2)
    finally:
        process.kill()
        process.wait()
