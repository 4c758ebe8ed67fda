# Runs inside QEMU, and nowhere else: it switches roots and stops machines. Each trial is process 1 of namespaces of its
# own, so that one boot holds many. BusyBox makes those, and runs its own applets unless it is given a path.

# shellcheck shell=bash disable=SC2016
[[ $(< /proc/cmdline) == *limpet.test* ]] || exit

# expect WHAT WANTED GOT
expect() {
    [[ $3 == "$2" ]] && echo "ok: $1" || echo "$1: wanted '$2', got '$3'"
}

as_process_1() {
    { /busybox unshare --pid --mount --fork "$@" 2>&1; } 2> /dev/null
    echo "status $?"
}

# /old stands for an initramfs. It has the new root on /new, another file system below /keep, and a file of that mounted
# on one of its own.
make_roots() {
    mount -t tmpfs old /old
    mkdir -p /old/{new,keep/mounted,dev,proc,run,sys,deep/er}
    mount -t tmpfs new /old/new
    mount -t tmpfs kept /old/keep/mounted
    mount -t tmpfs run /old/run
    mount --bind /dev /old/dev
    mount --bind /proc /old/proc
    mkdir /old/new/{dev,proc,run,etc,below}
    for root in /old /old/new; do
        mkdir $root/bin
        touch $root/bin/limpet
        mount --bind /bin/limpet $root/bin/limpet
        ln -s limpet $root/bin/bash
        ln -s limpet $root/bin/switch_root
        ln -s limpet $root/bin/run-init
    done
    touch /old/{deep/er/file,keep/bound,keep/mounted/file,run/file}
    mount --bind /old/keep/mounted/file /old/keep/bound
    ln -s /keep/mounted /old/link
    program /script '#!/bin/bash
        echo "process $$, $0 $*, in $PWD:" /run/* /proc/1/stat[u]s'
    ln -s /script /old/new/etc/init
}

# program PATH TEXT: makes one in the new root.
program() {
    echo "$2" > "/old/new$1"
    chmod +x "/old/new$1"
}

state() {
    find /old -name dev -prune -o -name proc -prune -o -print
    cat /proc/mounts
}

# refused WHAT MESSAGE ARGUMENT...: both commands fail with the message, and change nothing.
refused() {
    local name before
    before=$(state)
    for name in switch_root run-init; do
        expect "$name refuses $1" "$name: $2"$'\nstatus 1' "$(as_process_1 /bin/chroot /old "$name" "${@:3}")"
    done
    expect "nothing is lost to $1" "$before" "$(state)"
}

mkdir /old
make_roots
# The loader of kmod is not in the new root, and this limpet is for an architecture that has no number.
cp /kmod/kmod /old/new/dynamic
head -c 8192 /bin/limpet > /old/new/foreign
printf '\377\377' | dd of=/old/new/foreign bs=1 seek=18 conv=notrunc status=none
chmod +x /old/new/foreign
program /orphan '#!/bin/absent'
program /plain 'echo no interpreter'
program /circle '#!/circle'
cp /old/new/script /old/new/unexecutable
chmod -x /old/new/unexecutable
cp /old/new/script /old/deep
mkdir /old/new/borrowed /old/bound
mount --bind /old/deep /old/new/borrowed
mount --bind /old/deep /old/bound
absent='No such file or directory'
refused 'a missing root' "cannot access '/absent': $absent" /absent /script
refused 'a plain directory' "'/deep' is not the mount point of another file system" /deep /script
refused 'a mount of the initramfs' "'/bound' is not the mount point of another file system" /bound /script
refused 'a directory within a mount' "'/new/below' is not the mount point of another file system" /new/below /script
refused 'a missing init' "cannot run '/deep/script': $absent" /new /deep/script
refused 'a directory as init' "cannot run '/etc': Permission denied" /new /etc
refused 'an init without the right' "cannot run '/unexecutable': Permission denied" /new /unexecutable
refused 'a missing interpreter' "cannot run '/orphan': it needs '/bin/absent': $absent" /new /orphan
refused 'a missing loader' "cannot run '/dynamic': it needs '/lib64/ld-linux-x86-64.so.2': $absent" /new /dynamic
refused 'a foreign init' "cannot run '/foreign': Exec format error" /new /foreign
refused 'a script without #!' "cannot run '/plain': Exec format error" /new /plain
refused 'a script that runs itself' "cannot run '/circle': Too many levels of symbolic links" /new /circle
refused 'an init that would be deleted' "cannot run '/borrowed/script': it is a file of the initramfs" \
    /new /borrowed/script
refused 'a missing console' "cannot open '/dev/absent': $absent" -c /dev/absent /new /script
refused 'an unknown capability' 'unknown capability "flight"' -d CAP_FLIGHT /new /script
umount /old/bound /old/new/borrowed

program /capabilities '#!/bin/bash
    while read -r key value; do [[ $key != CapBnd: ]] || echo "${value: -5}"; done < /proc/self/status'
before=$(state)
for name in switch_root run-init; do
    expect "$name refuses to be another process" "$name: only process 1 can switch the root: use exec" \
        "$(chroot /old $name /new /script 2>&1)"
done
expect 'run-init -n runs nothing' 0 "$(chroot /old run-init -n /new /etc/init 2>&1; echo $?)"
expect 'run-init -n finds a fault' 1 "$(chroot /old run-init -n /new '' 2> /dev/null; echo $?)"
expect 'switch_root -p -d' $'efffe\nstatus 0' "$(as_process_1 /bin/chroot /old switch_root -p -d CAP_SYS_MODULE,0 /new /capabilities)"
expect 'nothing is lost to those' "$before" "$(state)"

expect 'switch_root moves the mounts' $'process 1, /etc/init -a b, in /: /run/file /proc/1/status\nstatus 0' \
    "$(as_process_1 /bin/chroot /old switch_root /new /etc/init -a b)"
expect 'only what is mounted is left' $'/old/bin/limpet\n/old/keep/bound\n/old/keep/mounted/file' \
    "$(find /old ! -type d | sort)"

make_roots
mkdir /seen
mount --bind /old/new /seen
touch /seen/output
expect 'run-init -c' 'status 0' "$(as_process_1 /bin/chroot /old run-init -c /output /new /script)"
expect 'run-init moves no mount' 'process 1, /script , in /: /run/* /proc/1/stat[u]s' "$(< /seen/output)"

# In a namespace, the kernel ends process 1 with HUP for a restart, and otherwise with INT.
expect 'reboot -f' 'status 129' "$(as_process_1 /busybox sh -c '/bin/reboot -fdn; echo survived')"
expect 'halt -f' 'status 130' "$(as_process_1 /busybox sh -c '/bin/halt -f; echo survived')"
expect 'poweroff as process 1' 'status 130' "$(as_process_1 /bin/poweroff)"
expect 'a wrong use stops nothing' $'1\n1\n1\nstatus 0' \
    "$(as_process_1 bash -c 'for wrong in now -p -w; do reboot -f $wrong 2> /dev/null; echo $?; done')"
expect 'poweroff without the right' $'poweroff: Operation not permitted\npoweroff: cannot ask init: Operation not permitted' \
    "$(chroot --userspec=9:9 / bash -c 'poweroff -f; poweroff' 2>&1)"

signals_to_init() {
    as_process_1 /busybox sh -c 'for signal in TERM USR1 USR2 37 38 39; do trap "echo $signal" $signal; done
        /bin/reboot; /bin/poweroff; /bin/halt; /bin/halt -p; :' | paste -sd' '
}
mkfifo /run/initctl
expect "the signals for BusyBox's init" 'TERM USR2 USR1 USR2 status 0' "$(signals_to_init)"
mkdir -p /run/systemd/system
expect 'the signals for systemd' '39 38 37 38 status 0' "$(signals_to_init)"
rm -r /run/systemd

echo 'echo "$RUNLEVEL ${INIT_HALT-none}" >> /levels; reboot -f' > /end
for name in reboot poweroff halt; do
    printf '%s\n' id:2:initdefault: "a:2:once:/bin/bash /ask" e:06:wait:'/bin/bash /end' > /etc/inittab
    echo "until [[ -p /run/initctl && -e /proc/1/fd/10 ]]; do sleep 0.1; done; $name" > /ask
    as_process_1 --mount-proc /sysvinit < /dev/null > /dev/null
done
expect "System V's init" $'6 none\n0 POWEROFF\n0 HALT' "$(< /levels)"

dmesg -C
printf '<11>a \e error\n' > /dev/kmsg
echo '<14>a note' > /dev/kmsg
expect 'dmesg' 'user  :err   : a \x1b error' "$(dmesg -xtu -l err)"
expect 'dmesg -c' $'a note\n0' "$(dmesg -ct -f user -l info; dmesg -u | wc -l)"
console_level() {
    dmesg "$@" && cut -f1 /proc/sys/kernel/printk
}
expect 'dmesg -n' $'4\n3\n1\n3' "$(console_level -n err; console_level -n 3; console_level -D; console_level -E)"
