#!/usr/bin/env bash
# Installs, uses and removes the package in a minimal Debian that has no Python. Run it as root.
# The X server and the tools that look at the results are this machine's, so they hide no missing dependency.
set -euo pipefail

if [[ $# -lt 2 ]]; then
    echo "usage: $0 PACKAGE.deb NEW_FOLDER [MIRROR]" >&2
    exit 2
fi
for tool in debootstrap xvfb-run xdotool pdftotext; do
    command -v $tool >/dev/null || {
        echo "First run: apt-get install debootstrap xvfb xauth xdotool poppler-utils" >&2
        exit 2
    }
done
if [[ -z ${SEQGUI_PROOF_ISOLATED:-} ]]; then
    # Mounts made in a namespace of our own vanish with it.
    SEQGUI_PROOF_ISOLATED=1 exec unshare --mount xvfb-run --auto-servernum bash "$0" "$@"
fi

package=$1
root=$(realpath --canonicalize-missing "$2")
suite=$(. /etc/os-release && echo "$VERSION_CODENAME")
# shellcheck disable=SC2016  # apt expands this
mirror=${3:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' "Codename: $suite" | sed -n 1p)}
home=/home/inspector

step() { echo "== $*"; }
fail() { echo "FAILED: $*" >&2; exit 1; }
as_root() { chroot "$root" env -i PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive "$@"; }
as_user() { chroot --userspec=inspector:inspector "$root" env -i -C $home PATH=/usr/bin HOME=$home LANG=C.UTF-8 "$@"; }
users_files() { (cd "$root$home" && find . -type f -exec sha256sum {} + | sort); }

step "Make a minimal Debian $suite in $root"
[[ ! -e $root ]] || fail "$root exists already"
[[ -n $mirror ]] || fail "apt knows no Debian mirror: run apt-get update, or name one"
debootstrap --variant=minbase "$suite" "$root" "$mirror" >/dev/null
mount -t proc proc "$root/proc"
as_root useradd --create-home inspector

step "Install"
cp "$package" "$root/tmp/seqgui.deb"
as_root apt-get -qq update
as_root apt-get -qq install --yes --no-install-recommends /tmp/seqgui.deb >"$root/tmp/install.log" 2>&1 ||
    fail "$(cat "$root/tmp/install.log")"
if as_root dpkg-query --show | grep -i python; then fail "Python came with it"; fi
as_root dpkg --verify seqgui
grep -q 'application/x-seqplan:\*\.seqplan' "$root/usr/share/mime/globs2" || fail "the file type is not registered"
[[ -f $root/usr/share/applications/seqgui.desktop ]] || fail "no menu entry"
[[ -f $root/usr/share/icons/hicolor/48x48/apps/seqgui.png ]] || fail "no icon"
grep -q 'LESSER GENERAL PUBLIC' "$root/usr/share/doc/seqgui/copyright" || fail "no licence notices"

step "Open an example in a window"
as_user cp /usr/lib/seqgui/_internal/seqgui/resources/examples/05-known-margins.seqplan mine.seqplan
install --mode=644 "$XAUTHORITY" "$root/tmp/Xauthority"
as_user DISPLAY="$DISPLAY" XAUTHORITY=/tmp/Xauthority timeout 90 seqgui mine.seqplan &
application=$!
window=$(timeout 60 xdotool search --sync --onlyvisible --name mine.seqplan) || fail "no window"
sleep 4
xdotool windowfocus --sync "$window" sleep 0.5 key ctrl+q
wait $application || fail "the window ended with status $?"
if cat "$root$home/.local/share/SeqGUI/seqgui.log" 2>/dev/null; then fail "the window logged an error"; fi

step "Verify"
as_user seqgui verify | tail -n 1

step "Write a PDF"
as_user seqgui report mine.seqplan --output mine.pdf
text=$(pdftotext "$root$home/mine.pdf" -)
[[ $text == *α* && $text == *0.0588* ]] || fail "the PDF lacks the plan's α′"

step "Uninstall"
before=$(users_files)
as_root apt-get -qq purge --yes seqgui >/dev/null 2>&1
left=$(find "$root/usr" "$root/etc" -iname '*seqgui*' -o -iname '*seqplan*')
[[ -z $left ]] || fail "left behind: $left"
[[ $(users_files) == "$before" ]] || fail "the user's files changed"

echo "Passed."
