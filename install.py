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

CHECKOUT = Path(__file__).resolve().parent
OLDEST = (3, 11)
MARK = "made-by-xlprocure"  # a file in each environment that we may replace or remove


def main(arguments: "list[str]") -> int:  # Python 2 stops here: run python3 install.py
    if sys.version_info < OLDEST:
        version = ".".join(map(str, sys.version_info[:2]))
        sys.exit(f"xlprocure needs Python 3.11 or later; this is {version}. Get a newer one from python.org.")
    options, for_pytest = parse(arguments)
    if options.demo or options.test:
        folder = options.env or CHECKOUT / ".venv"
        return demo(folder) if options.demo else test(folder, for_pytest)
    machine = runpy.run_path(str(CHECKOUT / "xlprocure/excel/addin/machine.py"))["Machine"].here()
    if machine.excel_is_open():
        sys.exit("Excel is open. Save your work, quit Excel, and run this again.")
    folder = options.env or machine.folder / "env"
    link = None if machine.windows else machine.home / ".local/bin/xlprocure"
    if not options.uninstall:
        return install(folder, link, machine.has_excel)
    uninstall(folder, link, machine.addin.exists() or machine.record.exists())
    with suppress(OSError):
        machine.folder.rmdir()
    return 0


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
    return run(program(folder, "python"), "-m", "xlprocure", "demo", cwd=output)


def test(folder: Path, for_pytest: "list[str]") -> int:
    prepare(folder, "--editable", ".[test]")
    return run(program(folder, "python"), "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *for_pytest)


def install(folder: Path, link: "Path | None", with_addin: bool) -> int:
    prepare(folder, ".")
    command = program(folder, "xlprocure")
    if link and not os.path.lexists(link):
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(command)
    status = run(command, "addin", "install") if with_addin else 0
    status = status or run(command, "doctor")
    if status == 0:
        found = shutil.which("xlprocure")
        short = found and Path(found).resolve() == command.resolve()
        say("Installed. The command is: " + ("xlprocure" if short else str(command)))
    return status


def uninstall(folder: Path, link: "Path | None", with_addin: bool) -> None:
    command = program(folder, "xlprocure")
    if with_addin and run(command, "addin", "uninstall"):
        sys.exit("The add-in was not removed. Run `python install.py` to repair it, then uninstall again.")
    if link and link.is_symlink() and link.readlink() == command:
        link.unlink()
        say(f"Removed {link}")
    if (folder / MARK).exists():
        remove(folder)
        say(f"Removed {folder}")
    elif folder.exists():
        say(f"Left {folder}, which this script did not make.")
    say("xlprocure is uninstalled.")


def prepare(folder: Path, *package: str) -> None:
    """See that the folder is a working environment with the package in it."""
    python = program(folder, "python")
    same = f"import pip, sys; sys.exit(sys.version_info[:2] != {sys.version_info[:2]})"
    if run(python, "-c", same, quiet=True):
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
        sys.exit(f"{folder} is not empty, nor an environment of this Python. Choose another with --env DIR.")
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
