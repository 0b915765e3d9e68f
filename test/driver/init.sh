#!/bin/busybox sh
# The guest's init. Each virtio serial port runs one command at a time for guest.ts.
/bin/busybox --install -s /bin
export PATH=/bin
chmod 755 /
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
for module in $(cat /mod/order); do insmod "/mod/$module.ko"; done
ip link set lo up

# A port cannot signal the end of a file, so the status and standard error follow the output, between two marks.
serve() {
  while read -r id mark command; do
    sh -c "echo \$\$ > /tmp/$id.pid; $command" < /dev/null 2> "/tmp/$id.err"
    printf '\001%s%s %s\001%s' "$mark" $? "$(tail -c 4096 "/tmp/$id.err")" "$mark"
  done
}
for port in /dev/vport*; do serve <> "$port" >&0 & done
echo 'Guest ready'
wait
