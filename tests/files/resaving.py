"""A workbook as LibreOffice saves it again."""

import shutil
import subprocess


def resaved(path, suffix, folder):
    """Into a test's folder. The tests of one run share a profile, since making one is slow."""
    program = shutil.which("soffice") or "libreoffice"
    profile = f"-env:UserInstallation={(folder.parent / 'resaving').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", suffix, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return folder / f"{path.stem}.{suffix}"
