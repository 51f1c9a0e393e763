"""Puts the sphere-mpc executable into the wheel, and tags the wheel for its platform.

SPHERE_MPC_RID chooses the platform. SPHERE_MPC_PUBLISHED names a folder that is already published for it.
"""
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NOTICES = "THIRD-PARTY-NOTICES.txt"

# The versions are the oldest that .NET 10 supports.
TAGS = {
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "osx-x64": "macosx_14_0_x86_64",
    "osx-arm64": "macosx_14_0_arm64",
}


def own_rid() -> str:
    system = {"win32": "win", "darwin": "osx"}.get(sys.platform, sys.platform)
    machine = platform.machine().lower()
    processor = {"amd64": "x64", "x86_64": "x64", "aarch64": "arm64"}.get(machine, machine)
    return f"{system}-{processor}"


def publish(repository: Path, rid: str, folder: Path) -> None:
    if shutil.which("dotnet") is None:
        raise RuntimeError("Building sphere-mpc needs the .NET 10 SDK, and dotnet is not on the PATH. "
                           "Install the SDK, or install a wheel of sphere-mpc.")
    command = ["dotnet", "publish", "src/SphereMpc.Cli", "-c", "Release", "-r", rid, "-p:PublishProfile=SingleFile"]
    # A build server would outlive pip, and on Windows lock the clone that pip wants to delete.
    if subprocess.run([*command, "-o", str(folder), "--disable-build-servers"], cwd=repository).returncode != 0:
        raise RuntimeError(f"dotnet publish failed for {rid}, as it says above. It needs the .NET 10 SDK.")


# The base's type parameters differ between releases of hatchling.
class ExecutableHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            raise RuntimeError("sphere-mpc has no editable install, since its executable is in the wheel. Drop -e.")
        rid = os.environ.get("SPHERE_MPC_RID") or own_rid()
        if rid not in TAGS:
            raise RuntimeError(f"There is no wheel for {rid}. Set SPHERE_MPC_RID to one of {', '.join(TAGS)}.")
        repository = Path(self.root).parent
        executable = "sphere-mpc.exe" if rid.startswith("win") else "sphere-mpc"

        self.scratch = tempfile.TemporaryDirectory(prefix="sphere-mpc-")
        folder = Path(self.scratch.name)
        if published := os.environ.get("SPHERE_MPC_PUBLISHED"):
            for source in (Path(published, executable), Path(published, NOTICES)):
                if not source.is_file():
                    raise RuntimeError(f"SPHERE_MPC_PUBLISHED: there is no {source.absolute()}. "
                                       f"Give the full path of a folder that is published for {rid}.")
                shutil.copy(source, folder)
        else:
            publish(repository, rid, folder)
        # A folder that came through a zip file has lost its modes.
        (folder / executable).chmod(0o755)

        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{TAGS[rid]}"
        for source in (folder / executable, folder / NOTICES, repository / "LICENSE"):
            build_data["force_include"][str(source)] = f"sphere_mpc/bin/{source.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
