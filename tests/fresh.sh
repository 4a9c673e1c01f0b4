#!/bin/sh
# Usage: fresh.sh FOLDER   Runs the README's two commands on the last commit, in a new Debian root
# that has only make and git. SUITE and MIRROR choose the release and where it comes from.
set -eu
root=$(realpath -m "$1")
# shellcheck source=/dev/null
suite=${SUITE:-$(. /etc/os-release && echo "$VERSION_CODENAME")}

rm -rf --one-file-system "$root"
mkdir -p "$root"
debootstrap --variant=minbase --include=make,git "$suite" "$root" ${MIRROR:+"$MIRROR"}
git clone --quiet . "$root/ledrig"

# The mounts live in a namespace of their own, and end with it.
# shellcheck disable=SC2016
unshare --mount sh -ec '
    mount -t proc proc "$1/proc"
    mount --rbind /dev "$1/dev"
    env -u MAKEFLAGS -u MAKELEVEL chroot "$1" sh -ec "cd /ledrig; make demo; make test"' sh "$root"
echo "Both commands work on a fresh Debian $suite."
