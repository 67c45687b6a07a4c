#!/usr/bin/env bash
# with_slurm.sh DIR COMMAND...: runs COMMAND beside a one-node SLURM that has only a loopback network of its own.
# Needs root. DIR/jobs lists the jobs that ended. The status is 77 if SLURM did not start.
set -eEuo pipefail
trap 'exit 77' ERR
export PATH="$PATH:/usr/sbin:/sbin"

if [[ $1 != --inside ]]; then
    # The daemons end with the process namespace, however this script ends.
    namespaces=(unshare --net --uts --mount --pid --fork --kill-child --mount-proc)
    "${namespaces[@]}" true
    exec "${namespaces[@]}" bash "$0" --inside "$@"
fi
dir=$2
shift 2

ip link set lo up
ip address add 127.0.0.2/8 dev lo # with only one address the daemons cannot resolve their own name
hostname localhost
mkdir -p "$dir"/{etc,state,spool}
cat >"$dir/etc/slurm.conf" <<CONF
ClusterName=local
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=$dir/socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$dir/jobs
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
MinJobAge=300
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=debug Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF
mount --bind "$dir/etc" /etc/slurm # the executor plugin drops SLURM_CONF

(umask 077 && head -c 128 /dev/urandom >"$dir/key")
munged --foreground --force --key-file="$dir/key" --socket="$dir/socket" \
    --pid-file="$dir/munged.pid" --seed-file="$dir/seed" >"$dir/munged.log" 2>&1 &
for _ in {1..50}; do [[ -S $dir/socket ]] && break || sleep 0.1; done
slurmctld -D -c >"$dir/slurmctld.log" 2>&1 &
slurmd -D -N localhost >"$dir/slurmd.log" 2>&1 &

until [[ $(sinfo --noheader --format=%t 2>/dev/null || true) == idle ]]; do
    if ((SECONDS > 60)); then
        tail -n 5 "$dir"/*.log >&2
        exit 77
    fi
    sleep 0.5
done

trap - ERR
"$@"
