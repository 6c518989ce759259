"""The computer that we install on. Only the standard library is used here: install.py runs this file too."""

import codecs
import locale
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Machine:
    platform: str  # as in sys.platform
    home: Path
    appdata: Path  # on Windows
    python: Path  # that the add-in is to run
    vba_encoding: str  # in which VBA reads a text file

    @classmethod
    def here(cls) -> "Machine":
        home = Path.home()
        appdata = Path(os.environ.get("APPDATA") or home / "AppData" / "Roaming")
        # What a Mac's VBA makes of other letters depends on the system's language.
        encoding = codecs.lookup(locale.getencoding()).name if sys.platform == "win32" else "ascii"
        return cls(sys.platform, home, appdata, Path(sys.executable), encoding)

    @property
    def windows(self) -> bool:
        return self.platform == "win32"

    @property
    def mac(self) -> bool:
        return self.platform == "darwin"

    @property
    def has_excel(self) -> bool:
        return self.windows or self.mac

    @property
    def folder(self) -> Path:
        """Our own."""
        return self.home / ".xlprocure"

    @property
    def record(self) -> Path:
        """The list of the files and folders that installing the add-in has made."""
        return self.folder / "installed.json"

    @property
    def addin(self) -> Path:
        """In the folder whose files Excel opens at start-up."""
        if self.windows:
            return self.appdata / "Microsoft/Excel/XLSTART/xlprocure.xlam"
        content = self.home / "Library/Group Containers/UBF8T346G9.Office/User Content.localized"
        return content / "Startup.localized/Excel/xlprocure.xlam"

    @property
    def config(self) -> Path:
        return (self.folder if self.windows else self.sandbox) / "xlprocure.conf"

    @property
    def sandbox(self) -> Path:
        """Excel's own home on a Mac, which macOS makes when Excel is first opened."""
        return self.home / "Library/Containers/com.microsoft.Excel/Data"

    @property
    def scripts(self) -> Path:
        """Where Excel for Mac looks for AppleScripts."""
        return self.home / "Library/Application Scripts/com.microsoft.Excel"

    def obstacle(self) -> tuple[str, str] | None:
        """Why the add-in cannot be installed or removed now, and the remedy."""
        if self.windows and "WindowsApps" in sys.base_prefix:
            message = "This Python is from the Microsoft Store, so Excel cannot see the files that it writes."
            return message, "Install Python from python.org, and run install.py with that."
        if self._excel_is_open():
            return "Excel is open.", "Save your work, quit Excel, and run this again."
        return None

    def _excel_is_open(self) -> bool:
        """Whether this user has Excel running; False if the system will not say."""
        if self.windows:
            user = f"USERNAME eq {os.environ.get('USERNAME', '')}"
            command = ["tasklist", "/FI", "IMAGENAME eq EXCEL.EXE", "/FI", user, "/NH"]
        elif self.mac:
            command = ["ps", "-x", "-c", "-o", "comm="]
        else:
            return False
        try:
            listed = subprocess.run(command, capture_output=True, timeout=30, check=False).stdout
        except (OSError, subprocess.TimeoutExpired):
            return False
        return b"excel.exe" in listed.lower() or b"Microsoft Excel" in map(bytes.strip, listed.splitlines())
