"""Build the Windows bundle: one zip that holds Python, xlsolub and its packages. Run it as install/run.py bundle.

It can be built on any system. Every file that it downloads is pinned, with its checksum, in install/pins.
"""

import argparse
import asyncio
import hashlib
import importlib.metadata
import json
import runpy
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parent.parent
CONDA_PINS, WHEEL_PINS = ROOT / "install/pins/conda.txt", ROOT / "install/pins/wheels.txt"
VERSION = runpy.run_path(str(ROOT / "xlsolub/version.py"))["__version__"]
PYTHON, CHANNEL = "3.13", "conda-forge"
LARGEST = 90e6  # bytes
TARGET = ("--python-platform", "x86_64-pc-windows-msvc", "--python-version", PYTHON, "--only-binary", ":all:")
UNUSED_CONDA = {"ca-certificates", "python_abi", "tk", "tzdata", "vc", "vcomp14"}
UNUSED_WHEELS = ("pillow",)  # RDKit only draws with it
# RDKit's compiled modules that SOLUB_JOBACK does not load. Its drawing libraries go with them.
UNUSED_RDKIT = """rdAbbreviations rdChemDraw rdDeprotect rdDetermineBonds rdEHTTools rdFMCS rdFreeSASA rdGaussianShape
rdGeneralizedSubstruct rdMHFPFingerprint rdMIF rdMMPA rdMolCatalog rdMolDraw2D rdMolHash rdMolProcessing
rdMolStandardize rdRGroupDecomposition rdRascalMCES rdScaffoldNetwork rdShapeAlign rdSubstructLibrary
rdSynthonSpaceSearch rdTautomerQuery rdfiltercatalog rdfragcatalog rdtrajectory"""
# Patterns under Python's folder. With _wmi, the platform module crashes Wine 8; without it, it asks Windows directly.
UNUSED_PYTHON = """info include libs Library Scripts Tools etc api-ms-win-*.dll vcamp140.dll vccorlib140.dll
DLLs/_test* DLLs/_ctypes_test.* DLLs/_tkinter.* DLLs/_wmi.* DLLs/xxlimited* Lib/ensurepip Lib/idlelib
Lib/pydoc_data Lib/test Lib/tkinter Lib/turtle* Lib/venv **/__pycache__ **/tests **/*.pdb **/*.lib **/*.a
**/*.h **/*.pxd **/*.pyx **/*.pyi **/*.ipynb"""
# Under site-packages. xlwings' pro folder and xlwingslib are not under its BSD licence, and may not be passed on.
UNUSED_PACKAGES = """.lock bin *.whl *.chm adodbapi isapi pythonwin win32/Demos win32/test win32com/demos win32com/test
win32com/HTML win32comext/a* win32comext/bits win32comext/directsound win32comext/i* win32comext/mapi
win32comext/taskscheduler scipy/datasets scipy/io scipy/signal CoolProp/include xlwings/pro xlwings/xlwingslib*
rdkit-stubs rdkit/Avalon rdkit/Contrib rdkit/DataManip rdkit/Data/Fonts rdkit/Chem/Draw rdkit/SimDivFilters rdkit/sping
distlib/*32.exe distlib/*arm.exe *.dist-info/RECORD *.dist-info/sboms"""
ONLY_CODE = ("chemicals", "thermo", "fluids")  # their tables of compounds are large, and never read
READ_ME = """xlsolub {version} for Windows 10 and 11

It needs no Python, no internet connection and no administrator.

1. Unpack the whole zip file: right-click it and choose Extract All.
2. Close Excel, and double-click install.bat. Do the same to upgrade or repair.
3. Start Excel, and click Check installation on the Solubility tab.

doctor.bat checks the installation, and uninstall.bat removes it. Keep this folder for those two.
Begin with workbooks\\start_here.xlsx for CO2, or workbooks\\start_liquids.xlsx for liquid solvents.
The manual is in docs, and the page for IT is docs\\guides\\it.md.
The add-in has not yet run in Microsoft Excel: docs\\excel.md lists what it has run in.
"""
NOTICES = """This bundle holds the programs below, each under its own licence, whose text is in the folder named.
Files that xlsolub does not use are left out; the others are unchanged.
"""


def requirements() -> list[str]:
    """The project's own, with Joback's method, and distlib, with which the installer makes the xlsolub command."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return [*project["dependencies"], *project["optional-dependencies"]["joback"], "distlib"]


def unpinned(wanted: list[str]) -> list[str]:
    """The requirements that the pinned wheels do not meet."""
    lines = (line.split()[0].partition("==") for line in WHEEL_PINS.read_text().splitlines() if "==" in line)
    pinned = {canonicalize_name(name): version for name, _, version in lines}
    found = ((one, pinned.get(canonicalize_name(one.name))) for one in map(Requirement, wanted))
    return [str(one) for one, version in found if version is None or version not in one.specifier]


def tool(*command: str | Path, given: str | None = None) -> str:
    done = subprocess.run([sys.executable, "-m", *command], input=given, stdout=subprocess.PIPE, text=True, cwd=ROOT)
    if done.returncode:
        sys.exit(f"{command[0]} failed; its message above says why.")
    return done.stdout


def update_pins() -> None:
    import rattler

    windows = rattler.GenericVirtualPackage(
        rattler.PackageName("__win"), rattler.Version("10"), rattler.BuildString("0")
    )
    solving = rattler.solve([CHANNEL], [f"python={PYTHON}"], platforms=["win-64", "noarch"], virtual_packages=[windows])
    used = (one for one in asyncio.run(solving) if one.name.normalized not in UNUSED_CONDA)
    header = "# Written by: python install/run.py bundle --update-pins\n"
    CONDA_PINS.write_text(
        header + "".join(sorted(f"{one.subdir}/{one.file_name} {one.sha256.hex()}\n" for one in used))
    )
    left_out = [word for name in UNUSED_WHEELS for word in ("--no-emit-package", name)]
    flags = (*TARGET, *left_out, "--quiet", "--generate-hashes", "--no-header", "--no-annotate")
    WHEEL_PINS.write_text(header + tool("uv", "pip", "compile", *flags, "-", given="\n".join(requirements())))


async def download_python(work: Path) -> list[Path]:
    """Each pinned conda package, unpacked. One whose checksum differs raises."""
    from rattler import Channel, Client
    from rattler.package_streaming import download_and_extract

    pins = dict(line.split() for line in CONDA_PINS.read_text().splitlines() if not line.startswith("#"))
    folders, channel = {name: work / PurePosixPath(name).stem for name in pins}, Channel(CHANNEL).base_url.rstrip("/")
    for name, checksum in pins.items():
        await download_and_extract(Client(), f"{channel}/{name}", folders[name], bytes.fromhex(checksum))
    return list(folders.values())


def add_python(home: Path, licences: Path, work: Path) -> Iterator[str]:
    """Yields a line of the notices for each package."""
    for package in asyncio.run(download_python(work)):
        about = json.loads((package / "info/index.json").read_text("utf-8"))
        if about["name"] == "libsqlite":  # it comes with no licence file
            (licences / about["name"]).mkdir(parents=True)
            (licences / about["name"] / "LICENSE.txt").write_text("SQLite is in the public domain.\n")
        else:
            shutil.copytree(package / "info/licenses", licences / about["name"])
        shutil.copytree(package, home, dirs_exist_ok=True)
        for library in package.glob("Library/bin/*.dll"):  # conda would put that folder on the PATH
            shutil.copy(library, home)
        yield f"{about['name']} {about['version']}: {about['license']}; licences\\{about['name']}"
    # With this file, Python ignores the registry and any other Python's settings. pywin32 needs the last line.
    search_path = [".", "DLLs", "Lib", r"Lib\site-packages", "import site"]
    (home / f"python{PYTHON.replace('.', '')}._pth").write_text("\n".join(search_path) + "\n")


def add_packages(site: Path, licences: Path, work: Path) -> Iterator[str]:
    """Yields a line of the notices for each package."""
    flags = ("--quiet", "--no-deps", "--require-hashes", "--link-mode", "copy", "--python", sys.executable)
    tool("uv", "pip", "install", *TARGET, *flags, "--target", site, "--requirements", WHEEL_PINS)
    for folder in sorted(site.glob("*.dist-info")):
        about = importlib.metadata.PathDistribution(folder).metadata
        texts = [
            path for path in folder.rglob("*") if path.is_file() and "licen" in str(path.relative_to(folder)).lower()
        ]
        if not texts:
            sys.exit(f"{folder.name} holds no licence, so it cannot go into the bundle.")
        for text in texts:
            copy = licences / about["Name"] / text.relative_to(folder).as_posix().removeprefix("licenses/")
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(text, copy)
        name = about.get("License-Expression") or about.get("License") or ""
        named = f"{name}; " if 0 < len(name) < 80 and "\n" not in name else ""  # some give the whole text
        yield f"{about['Name']} {about['Version']}: {named}licences\\{about['Name']}"
    tool("hatchling", "build", "--target", "wheel", "--directory", work / "wheel")
    shutil.unpack_archive(next((work / "wheel").glob("*.whl")), site, "zip")


def prune(home: Path, site: Path) -> None:
    unused = [path for pattern in UNUSED_PYTHON.split() for path in home.glob(pattern)]
    unused += [path for pattern in UNUSED_PACKAGES.split() for path in site.glob(pattern)]
    unused += [path for path in (site / "rdkit").rglob("*.pyd") if path.stem in UNUSED_RDKIT.split()]
    for name in ONLY_CODE:
        unused += [path for path in (site / name).rglob("*") if path.is_file() and path.suffix != ".py"]
    for path in unused:
        shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
    # A binary names each library that it loads.
    unnamed, binaries = set((site / "rdkit.libs").glob("*.dll")), list((site / "rdkit").rglob("*.pyd"))
    while binaries:
        content = binaries.pop().read_bytes()
        named = {library for library in unnamed if library.name.encode() in content}
        unnamed -= named
        binaries += named
    for library in unnamed:
        library.unlink()


def checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def files_in(folder: Path) -> dict[str, Path]:
    return dict(sorted((path.relative_to(folder).as_posix(), path) for path in folder.rglob("*") if path.is_file()))


def assemble(top: Path, work: Path) -> None:
    """runtime is laid out as an environment is, so that both installers put pythonw.exe and the DLLs in one place."""
    runtime = top / "runtime"
    home = runtime / "Scripts"
    site = home / "Lib/site-packages"
    notices = [*add_python(home, top / "licences", work), *add_packages(site, top / "licences", work)]
    prune(home, site)
    # Without this package, pywin32 keeps its cache in the user's Temp folder, where removing xlsolub would leave it.
    (site / "win32com/gen_py").mkdir()
    (site / "win32com/gen_py/__init__.py").touch()
    for library in site.glob("xlwings*.dll"):
        library.rename(runtime / library.name)
    listed = "".join(f"{checksum(path)}  {name}\n" for name, path in files_in(runtime).items())
    (top / "runtime.sha256").write_text(listed, "utf-8", newline="\n")
    for path in (*(ROOT / "install").glob("*.bat"), ROOT / "install/installer.py"):
        shutil.copy(path, top)
    for name in ("docs", "workbooks"):
        shutil.copytree(ROOT / name, top / name, ignore=shutil.ignore_patterns("*.py", "__pycache__", "~$*", ".~*"))
    (top / "README.txt").write_text(READ_ME.format(version=VERSION), "utf-8", newline="\r\n")
    (top / "THIRD-PARTY-NOTICES.txt").write_text("\n".join([NOTICES, *notices, ""]), "utf-8", newline="\r\n")


def write_zip(top: Path, path: Path) -> None:
    """With no dates, so that the same sources give the same checksum. Extract All supplies the top folder."""
    with zipfile.ZipFile(path, "w") as archive:
        for name, file in files_in(top).items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)


def build(folder: Path) -> Path:
    if missing := unpinned(requirements()):
        sys.exit(f"The pins do not meet {', '.join(missing)}. Run: python install/run.py bundle --update-pins")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"xlsolub-{VERSION}-windows.zip"
    with tempfile.TemporaryDirectory(prefix="xlsolub-") as name:
        work = Path(name)
        assemble(work / "bundle", work)
        write_zip(work / "bundle", made := work / path.name)
        if (size := made.stat().st_size) >= LARGEST:
            sys.exit(f"The zip would be {size / 1e6:.1f} MB, and must be under {LARGEST / 1e6:g}. Leave more out.")
        shutil.move(made, path)
    Path(f"{path}.sha256").write_text(f"{checksum(path)}  {path.name}\n", newline="\n")
    return path


def main() -> None:
    parser = argparse.ArgumentParser(prog="install/run.py bundle", description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="the folder for the zip (default: dist)")
    parser.add_argument("--update-pins", action="store_true", help="first pin the newest versions that are allowed")
    arguments = parser.parse_args()
    if arguments.update_pins:
        update_pins()
    path = build(arguments.out.absolute())
    print(f"Wrote {path}, {path.stat().st_size / 1e6:.1f} MB, and its checksum {path.name}.sha256")


if __name__ == "__main__":
    main()
