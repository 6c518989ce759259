"""Install xlprocure for this user: the Excel add-in on Windows and macOS, the command line everywhere.

It needs no administrator's rights, and is safe to run again.
"""

# An old Python must get as far as the version check, so this file keeps to the syntax of 3.6.
import argparse
import os
import runpy
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlprocure.excel.addin.machine import Machine

CHECKOUT = Path(__file__).resolve().parent
OLDEST = (3, 11)
MARK = "made-by-xlprocure"  # a file in each environment that we may replace or remove
NOTE = "environment.txt"  # in our folder: where the environment is
LINK = ".local/bin/xlprocure"  # in the home folder


def main(arguments: "list[str]") -> int:  # Python 2 stops here: run python3 install.py
    if sys.version_info < OLDEST:
        version = ".".join(map(str, sys.version_info[:2]))
        sys.exit(f"xlprocure needs Python 3.11 or later; this is {version}. Get a newer one from python.org.")
    options, for_pytest = parse(arguments)
    if options.demo or options.test:
        folder = options.env or CHECKOUT / ".venv"
        return demo(folder) if options.demo else test(folder, for_pytest)
    machine = this_machine()
    obstacle = machine.obstacle()
    if obstacle:
        sys.exit(" ".join(obstacle))
    folder = options.env or installed_in(machine)
    return uninstall(machine, folder) if options.uninstall else install(machine, folder)


def parse(arguments: "list[str]") -> "tuple[argparse.Namespace, list[str]]":
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    job = parser.add_mutually_exclusive_group()
    job.add_argument("--demo", action="store_true", help="only make an environment and run the example")
    job.add_argument(
        "--test", action="store_true", help="only make one and run pytest, with any other arguments"
    )
    job.add_argument("--uninstall", action="store_true", help="remove what this script installed")
    parser.add_argument(
        "--env",
        metavar="DIR",
        type=lambda text: Path(text).expanduser().resolve(),
        help="the environment's folder (~/.xlprocure/env; for --demo and --test, .venv beside this script)",
    )
    options, others = parser.parse_known_args(arguments)
    if others and not options.test:
        parser.error("unrecognised arguments: " + " ".join(others))
    return options, others


def demo(folder: Path) -> int:
    prepare(folder, "--editable", ".")
    output = CHECKOUT / "demo"
    hide_from_git(output)
    say(f"Running the example in {output}")
    return xlprocure(folder, "demo", cwd=output)


def test(folder: Path, for_pytest: "list[str]") -> int:
    prepare(folder, "--editable", ".[test]")
    return run(program(folder, "python"), "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *for_pytest)


def this_machine() -> "Machine":
    """The package's own description of it, read without importing the package."""
    machine: Machine = runpy.run_path(str(CHECKOUT / "xlprocure/excel/addin/machine.py"))["Machine"].here()
    return machine


def installed_in(machine: "Machine") -> Path:
    """The environment of the last installation, or else the usual one."""
    note = machine.folder / NOTE
    return Path(os.fsdecode(note.read_bytes())) if note.is_file() else machine.folder / "env"


def install(machine: "Machine", folder: Path) -> int:
    prepare(folder, ".")
    machine.folder.mkdir(exist_ok=True)
    (machine.folder / NOTE).write_bytes(os.fsencode(folder))
    command, link = program(folder, "xlprocure"), machine.home / LINK
    if is_our_link(link, folder):
        link.unlink()
    if not machine.windows and not os.path.lexists(link):
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(command)
    status = xlprocure(folder, "addin", "install") if machine.has_excel else 0
    status = status or xlprocure(folder, "doctor")
    if status == 0:
        found = shutil.which("xlprocure")
        short = found and Path(found).resolve() == command.resolve()
        say("Installed. The command is: " + ("xlprocure" if short else f'"{command}"'))
    return status


def uninstall(machine: "Machine", folder: Path) -> int:
    if machine.record.exists() and xlprocure(folder, "addin", "uninstall"):
        sys.exit("The add-in was not removed. Run `python install.py` to repair it, then uninstall again.")
    link = machine.home / LINK
    if is_our_link(link, folder):
        link.unlink()
        say(f"Removed {link}")
    if (folder / MARK).exists():
        remove(folder)
        say(f"Removed {folder}")
    elif folder.exists():
        say(f"Left {folder}, which this script did not make. `pip uninstall xlprocure` clears it.")
    with suppress(OSError):  # never installed, or the folder holds the user's settings or a log
        (machine.folder / NOTE).unlink()
        machine.folder.rmdir()
    say("xlprocure is uninstalled.")
    return 0


def is_our_link(link: Path, folder: Path) -> bool:
    """Whether it leads to the command in this environment, or in another that we made."""
    if not link.is_symlink():
        return False
    return link.readlink() == program(folder, "xlprocure") or (link.readlink().parent.parent / MARK).exists()


def prepare(folder: Path, *package: str) -> None:
    """See that the folder is a working environment with the package in it."""
    python = program(folder, "python")
    # One of ours follows the Python that runs this script; the user's own need only be new enough.
    fit = (
        f"sys.base_prefix == {sys.base_prefix!a}"
        if (folder / MARK).exists()
        else f"sys.version_info >= {OLDEST}"
    )
    if run(python, "-c", f"import pip, sys; sys.exit(not {fit})", quiet=True):
        make_environment(folder)
    say(f"Installing xlprocure and the packages that it needs in {folder}")
    if run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *package):
        sys.exit(
            "pip could not install the packages: its reason is above. Check the internet connection, "
            "any proxy (HTTPS_PROXY) and the free disk space, then run this again."
        )


def make_environment(folder: Path) -> None:
    if (folder / MARK).exists():
        remove(folder)
    elif folder.exists() and any(folder.iterdir()):
        sys.exit(f"{folder} is neither empty nor an environment of Python 3.11+. Choose another with --env.")
    say(f"Making a Python environment in {folder}")
    hide_from_git(folder)
    (folder / MARK).touch()
    if run(sys.executable, "-m", "venv", folder):
        sys.exit("Python could not make an environment. On Debian or Ubuntu, install python3-venv first.")


def remove(folder: Path) -> None:
    """The mark goes last, so that a removal that fails half way can be run again."""
    if Path(sys.prefix).resolve() == folder.resolve():
        sys.exit(f"This Python lives in {folder}, which has to go. Run install.py with another.")
    for path in sorted(folder.iterdir(), key=lambda path: path.name == MARK):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
    folder.rmdir()


def hide_from_git(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / ".gitignore").write_text("*\n")


def program(folder: Path, name: str) -> Path:
    return folder / "Scripts" / f"{name}.exe" if sys.platform == "win32" else folder / "bin" / name


def xlprocure(folder: Path, *arguments: str, cwd: Path = CHECKOUT) -> int:
    """Run the installed command: -P keeps the working folder's copy of the package out of it."""
    return run(program(folder, "python"), "-E", "-P", "-m", "xlprocure", *arguments, cwd=cwd)


def run(*command: "str | Path", cwd: Path = CHECKOUT, quiet: bool = False) -> int:
    try:
        return subprocess.call(command, cwd=cwd, stderr=subprocess.DEVNULL if quiet else None)
    except OSError:  # the program is missing or broken
        return 1


def say(line: str) -> None:
    print(line.encode(sys.stdout.encoding, "replace").decode(sys.stdout.encoding), flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except OSError as error:
        sys.exit(
            f"{error.filename}: {error.strerror}. Check that you may write there, and that nothing uses it."
        )
    except KeyboardInterrupt:
        sys.exit("Stopped. It is safe to run this again.")
