"""Runs jobs for CanHost, which may be outside this virtual machine: all that the two share is the current folder.

N.job is a JSON list: "sh" and a script, or "ctl", a home and a command. The output goes to N.out and N.err, and then
the exit status to N.status. Jobs run in a private folder, because a shared one cannot hold a socket.
"""

import contextlib
import json
import os
import signal
import socket
import struct
import subprocess
import tempfile
import threading
import time
from pathlib import Path

spool = Path.cwd()
children = []


def sh(out, err, script):
    child = subprocess.Popen(["sh", "-ec", script], stdout=out, stderr=err, start_new_session=True)
    children.append(child)
    return child.wait()


def ctl(out, err, home, *words):
    """Does what `cantus ctl` does, without the many seconds that an emulated JVM takes to start."""
    command = "\0".join([str(spool), *words]).encode()
    with socket.socket(socket.AF_UNIX) as link:
        link.connect(f"{home}/data/ctl.sock")
        link.sendall(struct.pack(">BcI", 1, b"C", len(command)) + command)
        replies = link.makefile("rb")
        while True:
            _, kind, length = struct.unpack(">BcI", replies.read(6))
            if kind == b"X":
                return replies.read(1)[0]
            (out if kind == b"O" else err).write(replies.read(length))


def run(job):
    kind, *arguments = json.loads(job.read_bytes())
    with job.with_suffix(".out").open("ab", 0) as out, job.with_suffix(".err").open("ab", 0) as err:
        try:
            status = {"sh": sh, "ctl": ctl}[kind](out, err, *arguments)
        except (OSError, struct.error) as failure:
            err.write(str(failure).encode())
            status = 125
    job.with_suffix(".status").write_text(f"{status}\n")


with tempfile.TemporaryDirectory() as private:
    os.chdir(private)
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    number = 0
    while not (spool / "stop").exists():
        job = spool / f"{number}.job"
        if job.exists():
            threading.Thread(target=run, args=[job], daemon=True).start()
            number += 1
        else:
            time.sleep(0.1)
    for child in children:
        if child.returncode is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)
            child.wait()
