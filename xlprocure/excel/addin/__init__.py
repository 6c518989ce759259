"""Builds, installs and checks xlprocure.xlam."""
