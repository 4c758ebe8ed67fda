# What the checks that boot Debian's kernel under QEMU share. A script in the machine marks a line with "check: ".

# shellcheck source=tests/shipping/common.bash
source "$(dirname "${BASH_SOURCE[0]}")/common.bash"
need_packages cpio linux-image-cloud-amd64 qemu-system-x86
kernel=$(printf '%s\n' /boot/vmlinuz-*-cloud-amd64 | sort -V | tail -n 1)
# The image of the machine's disk, if it has one.
disk=

archive() {
    (cd "$1" && find . | cpio --create --format=newc --quiet)
}

# machine INITRAMFS KERNEL_ARGUMENTS: its serial console is standard input and target/boot.log. Once process 1 has
# ended, the kernel restarts the machine, and that ends QEMU.
machine() {
    timeout 300 qemu-system-x86_64 -m 512 -nographic -no-reboot -nic none -kernel "$kernel" -initrd "$1" \
        -append "console=ttyS0 quiet no_timer_check panic=-1 $2" ${disk:+-drive "file=$disk,format=raw,if=virtio"} \
        > target/boot.log
}

marked_lines() {
    tr -d '\r' < target/boot.log | sed -n 's/.*check: //p'
}

# boot INITRAMFS KERNEL_ARGUMENTS: prints the marked lines.
boot() {
    machine "$@" < /dev/null
    marked_lines
}

# converse INITRAMFS KERNEL_ARGUMENTS [CUE KEYS]...: types each KEYS once its CUE has appeared, and prints the marked
# lines.
converse() {
    rm -f "$work/ended"
    : > target/boot.log
    type_on_cues "${@:3}" | { machine "$1" "$2" || true; touch "$work/ended"; }
    marked_lines
}

type_on_cues() {
    while (($#)); do
        until grep -qF -- "$1" target/boot.log; do
            [[ ! -e $work/ended ]] || return 0
            sleep 0.1
        done
        printf %s "$2"
        shift 2
    done
}
