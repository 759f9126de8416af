"""A real Slurm of one node, which listens on loopback alone and lives as long as its tests."""

import contextlib
import ctypes
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from conftest import SANITIZED
from queue_tools import LIBRARY_PATH

PATH = os.pathsep.join([os.environ["PATH"], "/usr/sbin", "/sbin"])
TOOLS = "mungekey munged slurmctld slurmd sbatch scancel scontrol sinfo squeue srun".split()
CLONE_NEWNET = 0x40000000

# The node claims four CPUs whatever it has. A requeued job waits for its credential to expire.
CONFIGURATION = """\
ClusterName=local
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={home}/munge.socket,cred_expire=5
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
MpiDefault=none
MailProg=/bin/true
ReturnToService=2
KillWait=5
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=1000 State=UNKNOWN
PartitionName=debug Nodes={host} Default=YES MaxTime=INFINITE State=UP
PartitionName=other Nodes={host} MaxTime=INFINITE State=UP
"""


@contextlib.contextmanager
def own_network():
    """Gives this thread and its children a network of loopback alone. Yields whether it could."""
    libc = ctypes.CDLL(None)
    ip = shutil.which("ip", path=PATH)
    with open("/proc/thread-self/ns/net") as outside:
        if not ip or libc.unshare(CLONE_NEWNET) != 0:
            yield False
            return
        try:
            subprocess.run([ip, "link", "set", "lo", "up"], check=True)
            # getaddrinfo does not count 127.0.0.1 as a sign that the host has IPv4.
            subprocess.run([ip, "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)
            yield True
        finally:
            assert libc.setns(outside.fileno(), CLONE_NEWNET) == 0


def free_ports():
    with socket.socket() as first, socket.socket() as second:
        for listener in (first, second):
            listener.bind(("127.0.0.1", 0))
        return first.getsockname()[1], second.getsockname()[1]


class Slurm:
    def __init__(self, home, isolated):
        self.home, self.isolated, self.daemons = home, isolated, []
        self.env = {"PATH": PATH, "SLURM_CONF": str(home / "slurm.conf"), **LIBRARY_PATH}

    def tool(self, *words):
        done = subprocess.run(list(map(str, words)), env=self.env, capture_output=True,
                              errors="replace", timeout=60)
        assert done.returncode == 0, done.stderr + self.log()
        return done.stdout

    def log(self):
        return (self.home / "log").read_text(errors="replace")[-4000:]

    def wait_until(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not condition():
            assert all(daemon.poll() is None for daemon in self.daemons), self.log()
            assert time.monotonic() < deadline, self.log()
            time.sleep(0.2)

    def start_daemon(self, *words):
        with open(self.home / "log", "a") as log:
            self.daemons.append(subprocess.Popen(words, env=self.env, cwd=self.home, stdout=log,
                                                 stderr=log, stdin=subprocess.DEVNULL))

    def start(self):
        home = self.home
        home.chmod(0o755)  # munged insists that anybody can reach its socket
        for name in ("state", "spool"):
            (home / name).mkdir()
        (home / "log").touch()
        (home / "slurm.conf").write_text(CONFIGURATION.format(
            host=socket.gethostname().split(".")[0], home=home, ports=free_ports()))
        self.tool("mungekey", "-c", "-k", home / "munge.key")
        self.start_daemon("munged", "-F", f"--socket={home}/munge.socket", *(
            f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "log", "seed")))
        self.wait_until((home / "munge.socket").exists)
        self.start_daemon("slurmctld", "-D", "-c")
        self.start_daemon("slurmd", "-D")
        self.wait_until(lambda: set(self.tool("sinfo", "-h", "-o", "%t").split()) == {"idle"})

    def clear(self):
        self.tool("scancel", "--user=root")
        self.wait_until_idle()

    def stop(self):
        for daemon in reversed(self.daemons):
            daemon.terminate()
            try:
                daemon.wait(10)
            except subprocess.TimeoutExpired:
                daemon.kill()
                daemon.wait()

    def wait_until_idle(self):
        self.wait_until(lambda: not self.tool("squeue", "-h"))

    def field(self, job, name):
        """A field of a job, or of one task such as "7_0"."""
        return re.search(rf"\b{name}=(\S*)", self.tool("scontrol", "show", "job", job))[1]


@pytest.fixture(name="cluster", scope="module")
def cluster_fixture():
    absent = [tool for tool in TOOLS if not shutil.which(tool, path=PATH)]
    if SANITIZED:
        pytest.skip("the plain build tests Slurm; test_submit.py covers this one")
    if os.geteuid() != 0:
        pytest.skip("starting a Slurm needs root")
    if absent:
        pytest.skip(f"{absent[0]} is not installed; Debian has it in slurm-wlm or munge")
    with own_network() as isolated, tempfile.TemporaryDirectory(dir="/tmp") as home:
        cluster = Slurm(Path(home), isolated)
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop()


@pytest.fixture(name="slurm")
def slurm_fixture(cluster):
    yield cluster
    cluster.clear()
