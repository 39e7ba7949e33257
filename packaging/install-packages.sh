#!/bin/sh
# Installs those of the named Debian packages that are missing. Usage: install-packages.sh PACKAGE...
set -eu

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This system has no apt. Install what corresponds to these Debian packages, then run make without 'deps':" >&2
    printf '  %s\n' "$@" >&2
    exit 1
fi

# What a package provides counts too: gnuplot-qt stands in for gnuplot-nox, and installing one removes the other.
present=" $(dpkg-query --show --showformat='${db:Status-Status} ${Architecture} ${Package} ${Provides}\n' |
    sed -n -E "s/^installed (all|$(dpkg --print-architecture)) //p" | tr ',\n' '  ') "
missing=
for package; do
    case $present in
    *" $package "*) ;;
    *) missing="$missing $package" ;;
    esac
done
[ -n "$missing" ] || exit 0

sudo=
if [ "$(id -u)" != 0 ]; then
    sudo=sudo
    if ! command -v sudo >/dev/null; then
        printf 'There is no sudo here. As root, run:\n  apt-get install%s\n' "$missing" >&2
        exit 1
    fi
fi

echo "Installing$missing"
# One broken source fails the update, though the packages may come from another.
$sudo apt-get -qq update || echo "Going on with the package lists as they are." >&2
# Older releases, such as Ubuntu 22.04, ship the sanitizers with clang itself.
apt-cache show libclang-rt-dev >/dev/null 2>&1 || missing=$(echo "$missing" | sed 's/ libclang-rt-dev//')
# shellcheck disable=SC2086 # a word for each package
$sudo env DEBIAN_FRONTEND=noninteractive apt-get -q -y --no-install-recommends --no-remove \
    -o DPkg::Lock::Timeout=300 install $missing
