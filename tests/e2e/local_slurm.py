"""A real Slurm of three nodes on this host, in a network of loopback alone, which lives as long as
its tests. Each node has its own name and process ids, and they share the disk."""

import contextlib
import ctypes
import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from conftest import SANITIZED
from queue_tools import LIBRARY_PATH

PATH = os.pathsep.join([os.environ["PATH"], "/usr/sbin", "/sbin"])
TOOLS = ("mungekey munged slurmctld slurmd sbatch scancel scontrol sinfo squeue srun "
         "mpirun script unshare").split()
NODES = ["n1", "n2", "n3"]
# Jobs in the third partition outlast the test that submits them.
BRIEF = ("debug", "other")
CLONE_NEWNET = 0x40000000

# A node claims four CPUs whatever it has, and binds no task to them. A requeued job waits for its
# credential to expire.
CONFIGURATION = """\
ClusterName=local
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort=17000
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={home}/munge.socket,cred_expire=5
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool/%n
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd-%n.pid
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
MpiDefault=none
MailProg=/bin/true
KillWait=5
NodeName=n[1-3] NodeAddr=127.0.0.[11-13] Port=[17001-17003] CPUs=4 RealMemory=1000
PartitionName=debug Nodes=n[1-3] Default=YES MaxTime=INFINITE State=UP
PartitionName=other Nodes=n[1-3] MaxTime=INFINITE State=UP
PartitionName=lasting Nodes=n[1-3] MaxTime=INFINITE State=UP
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


def process_here(numbering, process):
    """This host's id for a node's process, or None. `numbering` is the inode of its namespace."""
    for entry in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            ids = re.search(r"NSpid:(.*)", (entry / "status").read_text(errors="replace"))[1]
            if (entry / "ns/pid").stat().st_ino == numbering and int(ids.split()[-1]) == process:
                return int(entry.name)
    return None


class Slurm:
    def __init__(self, home):
        self.home, self.daemons = home, {}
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
            assert all(daemon.poll() is None for daemon in self.daemons.values()), self.log()
            assert time.monotonic() < deadline, self.log()
            time.sleep(0.2)

    def start_daemon(self, name, *words):
        with open(self.home / "log", "a") as log:
            self.daemons[name] = subprocess.Popen(words, env=self.env, cwd=self.home, stdout=log,
                                                  stderr=log, stdin=subprocess.DEVNULL)

    def start_node(self, name):
        self.start_daemon(name, "unshare", "--uts", "--pid", "--fork", "--mount-proc",
                          "--kill-child", "bash", "-c",
                          'hostname "$0"; slurmd -D -N "$0" & wait', name)

    def kill_node(self, name):
        node = self.daemons.pop(name)
        node.kill()
        node.wait()

    def crash(self, name):
        """Kills every process of a node, and marks it down, as Slurm would after SlurmdTimeout."""
        self.kill_node(name)
        self.tool("scontrol", "update", f"NodeName={name}", "State=DOWN", "Reason=crashed")

    def start(self):
        home = self.home
        home.chmod(0o755)  # munged insists that anybody can reach its socket
        for name in ("state", "spool"):
            (home / name).mkdir()
        (home / "log").touch()
        (home / "slurm.conf").write_text(CONFIGURATION.format(
            host=os.uname().nodename.split(".")[0], home=home))
        self.tool("mungekey", "-c", "-k", home / "munge.key")
        self.start_daemon("munged", "munged", "-F", f"--socket={home}/munge.socket", *(
            f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "log", "seed")))
        self.wait_until((home / "munge.socket").exists)
        self.start_daemon("slurmctld", "slurmctld", "-D", "-c")
        for name in NODES:
            self.start_node(name)
        self.wait_until(lambda: set(self.tool("sinfo", "-h", "-o", "%t").split()) == {"idle"})

    def clear(self):
        for partition in BRIEF:
            self.tool("scancel", f"--partition={partition}")
        self.wait_until_idle()

    def stop(self):
        for name in set(NODES) & set(self.daemons):
            self.kill_node(name)
        for daemon in reversed(self.daemons.values()):
            daemon.terminate()
            try:
                daemon.wait(10)
            except subprocess.TimeoutExpired:
                daemon.kill()
                daemon.wait()

    def wait_until_idle(self, partitions=BRIEF):
        self.wait_until(lambda: not self.tool("squeue", "-h", "-p", ",".join(partitions)))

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
        pytest.skip(f"{absent[0]} is not installed; Debian has it in slurm-wlm, munge or "
                    "openmpi-bin")
    with own_network() as isolated, tempfile.TemporaryDirectory(dir="/tmp") as home:
        if not isolated:
            pytest.skip("the nodes need namespaces, which are not allowed here")
        cluster = Slurm(Path(home))
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop()


@pytest.fixture(name="slurm")
def slurm_fixture(cluster):
    yield cluster
    cluster.clear()
