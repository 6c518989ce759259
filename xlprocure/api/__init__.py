"""The Python interface: a thin front on the jobs, which `xlprocure` exports."""
