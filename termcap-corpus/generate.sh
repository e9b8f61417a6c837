#!/bin/sh
# Rebuilds this folder from an installed ncurses:
#
#   micromamba create --prefix DIR --channel conda-forge ncurses=6.6
#   termcap-corpus/generate.sh DIR
#
# The entries that only Debian adds are read from its ncurses-base and ncurses-term packages.
set -eu
prefix=$(realpath "${1:?name the folder that ncurses is installed in}")
cd "$(dirname "$0")"
export LC_ALL=C
export PATH="$prefix/bin:$PATH"
export TERMINFO="$prefix/share/terminfo"
debian_only="rxvt-unicode rxvt-unicode-256color"

heading() {
    echo "# From the terminal database of $(tic -V). See LICENSE in termcap-corpus."
}

terminals() {
    for term in $(toe "$TERMINFO" | awk '{ print $1 }' | sort -u); do
        infocmp -x -w 116 "$term"
    done
    for term in $debian_only; do
        env -u TERMINFO /usr/bin/infocmp -x -w 116 "$term"
    done
}

# Drops comments, and gives the files of tab stops their usual place.
tidy() {
    grep -v '^#' | sed "s|$prefix/share/tabset|/usr/share/tabset|"
}

# Puts each name in aliases.tsv after its entry's own, and before the description.
add_aliases() {
    awk -F '|' -v OFS='|' '
        NR == FNR { if (!/^#/) { split($0, row, "\t"); extra[row[2]] = extra[row[2]] "|" row[1] }; next }
        $1 in extra { $(NF - 1) = $(NF - 1) extra[$1] }
        { print }' aliases.tsv -
}

{
    heading
    terminals | tidy | add_aliases
} >ncurses.terminfo

{
    heading
    for term in adm3a adm31 ansi dumb h19 hp2621 tvi950 vt52 vt100 vt220 wy50 wy60; do
        infocmp -C -r -T "$term"
    done | tidy
} >classic.termcap
