#!/usr/bin/env bash
# Runs dist/oppmaint in a minimal Debian with an X server and no Python, fonts or network, as a plain user.
# Usage, as root and with debootstrap installed:  packaging/minimal-root.sh FOLDER
# The system is made in FOLDER/root on the first run. The self-test's files are left in FOLDER/results.
set -euo pipefail
folder=$(realpath --canonicalize-missing "${1:?Name a folder for the minimal system.}")
root=$folder/root
program=$(dirname "$0")/../dist/oppmaint
[[ -x $program/oppmaint ]] || { echo 'Run "python run.py package" first.' >&2; exit 2; }

if [[ ! -x $root/usr/bin/Xvfb ]]; then
    mkdir -p "$root"
    debootstrap --variant=minbase --include=xvfb,xauth bookworm "$root"
fi
if [[ -n $(find "$root/usr" \( -name 'python*' -path '*/bin/*' -o -name '*.[ot]tf' \) -print -quit) ]]; then
    echo "$root has Python or fonts, so it would prove nothing." >&2
    exit 2
fi

home=/home/bench
rm -rf "$root$home" "$folder/results"
mkdir -p "$root$home/clé USB"
cp -r "$program" "$root$home/clé USB/"
cat >"$root$home/try.sh" <<'TRY'
set -e
cd "$HOME/clé USB"
touch oppmaint/portable.txt
sample=oppmaint/_internal/oppmaint_core/resources/samples/power-supply
xvfb-run --auto-servernum --server-args='-screen 0 1366x768x24' oppmaint/oppmaint --self-test "$HOME/results"
oppmaint/oppmaint-cli import $sample/type.toml $sample/history.csv --as-of 2026-06-30
oppmaint/oppmaint-cli history 000018 --json
ls oppmaint-data
TRY
chown -R 1000:1000 "$root$home"

trap 'cp -r "$root$home/results" "$folder/"' EXIT
unshare --net --pid --fork --mount-proc="$root/proc" \
    chroot --userspec=1000:1000 "$root" env -i HOME=$home PATH=/usr/bin:/bin sh $home/try.sh
echo 'The executable works in the minimal system.'
