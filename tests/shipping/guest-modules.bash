# Runs inside QEMU, and nowhere else: it loads modules. It prints what `modprobe` and `insmod` of PATH do, so that the
# output with limpet's can be compared with that with kmod's.

# shellcheck shell=bash
[[ $(< /proc/cmdline) == *limpet.test* ]] || exit
modules=/lib/modules/$(uname -r)/kernel

# try COMMAND...: its output and status, and the modules that are then loaded.
try() {
    local name loaded=
    echo "> $*"
    "$@" 2>&1
    local status=$?
    while read -r name _; do loaded+=" $name"; done < /proc/modules
    echo "status $status, loaded:$loaded"
}

unload_all() {
    # shellcheck disable=SC2046
    /kmod/rmmod $(cut -d' ' -f1 /proc/modules) 2> /dev/null
}

# Names, dependencies and removal.
try modprobe -v virtio-rng
try modprobe -v virtio_rng
try modprobe --first-time virtio_rng
try modprobe -nv virtio_rng
try modprobe --show-depends virtio_rng
try modprobe -r virtio
try modprobe -av net_failover
try modprobe -rv net_failover
try modprobe -r net_failover
try modprobe -r --first-time net_failover
try modprobe -nv virtio_blk
try modprobe absent
try modprobe -q absent
try modprobe -r absent
try modprobe -rq absent
try modprobe -a absent crc7
try modprobe -aq crc7 absent
try modprobe -rnv crc7
try modprobe ''
try modprobe -S 0.0 crc7
try modprobe -D -d /other -S 1.0 crc7
unload_all

# Built-in modules, and aliases.
try modprobe -v ext4
try modprobe -v fs-ext3
try modprobe --first-time ext4
try modprobe -D ext4 -a fs-ext2
try modprobe -r ext4
try modprobe -v virtio:d00000002v00001AF4
try modprobe -R virtio:d00000004v00001AF4
try modprobe -R crc7
try modprobe -R absent
try modprobe -D symbol:crc7_be
try modprobe -Da crc32c libcrc32c
unload_all

# Parameters, of which `loop.max_part=3` and `dummy.numdummies="2"` are on the kernel's command line.
mkdir -p /etc/modprobe.d /lib/modprobe.d /run/modprobe.d
echo 'options loop max_loop=1' > /lib/modprobe.d/hidden.conf
echo 'options loop max_loop=2' > /etc/modprobe.d/hidden.conf
echo 'options loop max_loop=3' > /run/modprobe.d/a.conf
echo 'options loop max_loop=4' > /etc/modprobe.d/ignored.txt
cat > /etc/modprobe.d/test.conf << 'END'
# A comment.
	options   loop \
 hw_queue_depth=64
alias my-loop* loop
alias your-loop loop
options your_loop max_loop=6
alias two crc7
alias two crc8
alias virtio-blk crc7
alias broken absent
blacklist virtio-rng
blacklist crc8
softdep crc-itu-t pre: crc7 absent post: block-major-7-0
softdep tun pre: veth
softdep veth pre: tun
install nbd echo instead $CMDLINE_OPTS, $MODPROBE_MODULE, "$MODPROBE_OPTIONS"; modprobe -i nbd $CMDLINE_OPTS
remove nbd echo removing; modprobe -ri nbd
install made-up echo made up
install brd exit 3
install failover echo first && modprobe --ignore-install failover
END
try modprobe -v loop max_loop=5
try cat /sys/module/loop/parameters/{max_loop,max_part,hw_queue_depth}
try modprobe -D my_loop-1 'a=b c' d
try modprobe -D your-loop max_loop=7
try modprobe -D dummy
try modprobe -D -C /run/modprobe.d loop
try modprobe -D -C /lib/modprobe.d/hidden.conf loop
unload_all
try modprobe loop max_loop=many
try modprobe -q loop max_loop=many
try modprobe -D virtio_blk
try modprobe -q broken

# The blacklist, to which the command line adds `veth` and `tun`.
try modprobe -v virtio:d00000004v00001AF4
try modprobe -v two
try modprobe -bv virtio_rng
try modprobe -abv veth tun
try env MODPROBE_OPTIONS='-qb -v' modprobe -a absent veth
try modprobe -v tun
unload_all

# Soft dependencies, and commands.
try modprobe -v crc-itu-t
try modprobe -rv crc-itu-t
try modprobe -iv crc-itu-t
unload_all
try modprobe nbd nbds_max=1
try modprobe -v nbd
try modprobe -D nbd
try modprobe -r nbd
try modprobe made_up
try modprobe -nv made_up
try modprobe -q brd
try modprobe -i net_failover
unload_all
rm -r /etc/modprobe.d /lib/modprobe.d /run/modprobe.d

try insmod "$modules/drivers/block/loop.ko" max_loop=2 max_part=1
try cat /sys/module/loop/parameters/{max_loop,max_part}
try insmod "$modules/drivers/block/loop.ko"
try insmod "$modules/drivers/block/virtio_blk.ko"
try insmod "$modules/drivers/block/nbd.ko" nbds_max=many
try insmod /absent.ko
try insmod /init
unload_all
