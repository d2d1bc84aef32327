"""Lets pip build the Python package with CMake, in build-pip/. The rest is in pyproject.toml."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
BUILD = ROOT / "build-pip"


def version() -> str:
    return str(re.findall(r"project\(hullfit VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


def cmake_options() -> list[str]:
    options = ["-DHULLFIT_TESTS=OFF", f"-DPython_EXECUTABLE={sys.executable}"]
    if shutil.which("ninja"):
        options += ["-G", "Ninja"]
    if shutil.which("ccache"):
        options.append("-DCMAKE_CXX_COMPILER_LAUNCHER=ccache")
    if importlib.util.find_spec("pybind11"):
        import pybind11
        options.append(f"-Dpybind11_DIR={pybind11.get_cmake_dir()}")
    return options


def job_count() -> str:
    """One compiler for each core, as far as there is a gigabyte of memory for it."""
    gigabytes = round(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") / 2**30)
    return os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(max(1, min(gigabytes, len(os.sched_getaffinity(0)))))


def run_cmake(*arguments: str | Path) -> None:
    if not shutil.which("cmake") or subprocess.run(["cmake", *arguments]).returncode != 0:
        sys.exit("hullfit could not be built; docs/python.md lists the system packages that it needs")


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        run_cmake("--fresh", "-S", ROOT, "-B", BUILD, *cmake_options())
        run_cmake("--build", BUILD, "--parallel", job_count(), "--target", "hullfit_python_package")
        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        for name in module.name, "hullfit_workbook.so":
            shutil.copy(BUILD / "python" / "hullfit" / name, module.parent)

    def copy_extensions_to_source(self) -> None:
        """For `pip install -e`."""
        super().copy_extensions_to_source()
        shutil.copy(BUILD / "python" / "hullfit" / "hullfit_workbook.so", ROOT / "python" / "hullfit")


setup(
    version=version(),
    ext_modules=[Extension("hullfit._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": str(BUILD / "setuptools")}},
)
