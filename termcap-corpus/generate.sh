#!/bin/sh
# Rebuilds this folder from the terminal database installed by Debian's ncurses-base and ncurses-term packages.
set -eu
cd "$(dirname "$0")"
export LC_ALL=C
export TERMINFO_DIRS=/lib/terminfo:/usr/share/terminfo
unset TERMINFO
version=$(dpkg-query --show --showformat '${Version}' ncurses-term)

heading() {
    echo "# From the ncurses terminal database (Debian's ncurses-term $version). See LICENSE in termcap-corpus."
}

# Curses finds a terminal by its file, so a file name that the entry lacks (rxvt, for rxvt-color) becomes an alias.
add_file_names() {
    awk -F '|' -v OFS='|' '
        NR == FNR { for (i = 2; i <= NF; i++) if ($i == $1) next; extra[$2] = extra[$2] "|" $1; next }
        $1 in extra { $1 = $1 extra[$1] }
        { print }' "$1" -
}

files=$(mktemp)
trap 'rm "$files"' EXIT
for file in /lib/terminfo/*/* /usr/share/terminfo/*/*; do
    echo "${file##*/}|$(infocmp -q "${file##*/}" | head -n 1)"
done | sort -u >"$files"

{
    heading
    toe /lib/terminfo /usr/share/terminfo | awk '{ print $1 }' | sort -u | while read -r term; do
        infocmp -x -w 116 "$term" | grep -v '^#'
    done | add_file_names "$files"
} >ncurses.terminfo

{
    heading
    for term in adm3a adm31 ansi dumb h19 hp2621 tvi950 vt52 vt100 vt220 wy50 wy60; do
        infocmp -C -r -T "$term" | grep -v '^#'
    done
} >classic.termcap
