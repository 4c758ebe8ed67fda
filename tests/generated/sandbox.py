"""Running generated scripts where they can do no harm: unprivileged, capped, and in namespaces of their own."""

import os
import resource
import select
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

NOBODY = 65534
SECONDS = 5
LIMITS = {
    resource.RLIMIT_AS: 1 << 30,
    resource.RLIMIT_CORE: 0,
    resource.RLIMIT_FSIZE: 1 << 20,
    resource.RLIMIT_NPROC: 500,
}
ENVIRONMENT = {"PATH": "/usr/bin:/bin", "LC_ALL": "C.UTF-8", "HOME": "/home/a b"}
# What a script finds in its folder, for patterns to match and redirections to read.
FILES = {"a": "", "ab": "", "b c": "", ".h": "", "in": "one two\nthree\nfour"}


class Outcome(NamedTuple):
    """What a script printed, and how it ended."""

    stdout: bytes
    stderr: bytes
    status: int | None  # negative for a signal, and None if it ran out of time


def isolate() -> None:
    """Restart this program in process, mount and network namespaces of its own."""
    if os.getppid() != 1 or "LIMPET_ISOLATED" not in os.environ:
        os.environ["LIMPET_ISOLATED"] = "1"
        flags = ["--mount", "--pid", "--net", "--ipc", "--fork", "--kill-child", "--mount-proc"]
        reaper = ["/bin/sh", "-c", '"$@"; exit', "sh"]
        os.execvp("unshare", ["unshare", *flags, *reaper, sys.executable, *sys.argv])


def stage(shells: dict[str, Path], utilities: Path | None) -> None:
    """Copy each shell to /tmp/ROLE/bash on a private /tmp, link the utilities in /tmp/bin, and give up root."""
    programs = {role: path.read_bytes() for role, path in shells.items()}
    listing = subprocess.check_output([utilities.absolute(), "--list", "--all"], text=True) if utilities else ""
    # Only the utilities of the very file that is running are run inside the shell.
    owner = "subject" if utilities is None or utilities.samefile(shells["subject"]) else "utilities"
    if utilities:
        programs[owner] = utilities.read_bytes()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=256m", "tmpfs", "/tmp"], check=True)
    os.umask(0o022)
    for role, program in programs.items():
        Path("/tmp", role).mkdir()
        Path("/tmp", role, "bash").write_bytes(program)
        Path("/tmp", role, "bash").chmod(0o755)
    for name in listing.split():
        Path("/tmp/bin").mkdir(exist_ok=True)
        Path("/tmp/bin", name).symlink_to(f"../{owner}/bash")
    os.chdir("/tmp")
    for limit, value in LIMITS.items():
        resource.setrlimit(limit, (value, value))
    os.setgroups([])
    os.setgid(NOBODY)
    os.setuid(NOBODY)


def enter_own_folder() -> None:
    """Give this process a folder to run scripts in."""
    folder = Path(f"/tmp/worker-{os.getpid()}/work")
    folder.mkdir(parents=True)
    os.chdir(folder)
    for name, text in FILES.items():
        Path(name).write_text(text)
        Path(name).chmod(0o444)


def start(shell: str, environment: dict[str, str], actions: Sequence[tuple[Any, ...]]) -> int:
    """Start a shell on the script. Another worker's script may have taken every process for a moment."""
    for _ in range(2 * SECONDS):
        try:
            arguments = ["bash", "../script"]
            return os.posix_spawn(
                shell, arguments, environment, file_actions=actions, setsid=True, setsigdef=range(1, 32)
            )
        except BlockingIOError:
            time.sleep(1)
    raise RuntimeError("no process can be had")


def remove(path: str) -> None:
    """Remove what a script has made, whatever modes it has given it."""
    if os.path.islink(path) or not os.path.isdir(path):
        return os.remove(path)
    os.chmod(path, 0o700)
    for name in os.listdir(path):
        remove(os.path.join(path, name))
    return os.rmdir(path)


def run(role: str, script: str, has_shortcuts: bool = True) -> Outcome:
    Path("../script").write_text(script, encoding="utf-8")
    # Pipes, since reopening /dev/stdout would empty a file. A script that fills one runs out of time.
    pipes = [os.pipe(), os.pipe()]
    actions = [
        (os.POSIX_SPAWN_OPEN, 0, "/dev/null", os.O_RDONLY, 0),
        *((os.POSIX_SPAWN_DUP2, writer, fd) for fd, (_, writer) in enumerate(pipes, 1)),
    ]
    environment = {**ENVIRONMENT, "LIMPET_SHORTCUTS": "on" if has_shortcuts else "off"}
    if role == "subject" and Path("/tmp/bin").exists():
        environment["PATH"] = "/tmp/bin:" + environment["PATH"]
    pid = start(f"/tmp/{role}/bash", environment, actions)
    handle = os.pidfd_open(pid)
    is_done = bool(select.select([handle], [], [], SECONDS)[0])
    os.killpg(pid, signal.SIGKILL)
    status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    stdout, stderr = (os.read(reader, 1 << 16) if select.select([reader], [], [], 0)[0] else b"" for reader, _ in pipes)
    for fd in (handle, *pipes[0], *pipes[1]):
        os.close(fd)
    for name in set(os.listdir()) - FILES.keys():
        remove(name)
    return Outcome(stdout, stderr, status if is_done else None)
