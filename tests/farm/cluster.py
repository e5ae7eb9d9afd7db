"""A private Slurm of one machine with two CPUs. All its files, its key and its sockets are in one folder."""
import ipaddress
import os
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager

CONFIGURATION = """
ClusterName=lnst-test
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName={host} NodeAddr={address} CPUs=2
PartitionName=all Nodes={host} Default=YES State=UP
"""


def wait_for(condition, what, seconds=300):
    """Returns the condition's first true value. Only a hang lasts as long as the limit."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"Waited in vain for {what}.")
        time.sleep(0.1)
    return value


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout


def free_ports(address):
    with socket.socket() as first, socket.socket() as second:
        first.bind((address, 0))
        second.bind((address, 0))
        return first.getsockname()[1], second.getsockname()[1]


@contextmanager
def daemon(folder, *command):
    with open(folder / f"{command[0]}.log", "w") as log:
        process = subprocess.Popen([f"/usr/sbin/{command[0]}", *command[1:]], stdout=log, stderr=log)
    try:
        yield
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def drain():
    output("scancel", "--partition=all")
    wait_for(lambda: not output("squeue", "--noheader"), "the queue to empty", 60)


@contextmanager
def cluster(folder):
    """While it lasts, Slurm's commands in this process and its children reach this cluster and no other."""
    host = socket.gethostname().split(".")[0]
    # The daemons listen where the machine's name leads.
    address = socket.gethostbyname(socket.gethostname())
    if not ipaddress.ip_address(address).is_loopback:
        raise SystemExit(f"The name {host} leads to {address}. These tests need it to lead to the loopback address.")
    for name in [name for name in os.environ if name.startswith(("SLURM_", "SBATCH_", "SCANCEL_"))]:
        del os.environ[name]
    os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
    text = CONFIGURATION.format(host=host, address=address, ports=free_ports(address), folder=folder)
    (folder / "slurm.conf").write_text(text)
    (folder / "munge.key").touch(0o600)
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "spool").mkdir()
    folder.chmod(0o755)

    with ExitStack() as running:
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        running.enter_context(daemon(folder, "munged", "--foreground", f"--socket={folder}/munge.socket", *files))
        try:
            wait_for((folder / "munge.socket").exists, "munge", 60)
            running.enter_context(daemon(folder, "slurmctld", "-D"))
            running.enter_context(daemon(folder, "slurmd", "-D"))
            wait_for(lambda: "idle\n" == output("sinfo", "--noheader", "--format=%T"), "Slurm", 60)
        except AssertionError:
            print(*(log.read_text() for log in folder.glob("*.log")))
            raise
        running.callback(drain)
        yield
