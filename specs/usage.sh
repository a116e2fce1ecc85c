#!/usr/bin/env bash
# Counts how many of Debian's programs use each GL function, enum and upload, and prints usage.tsv.
# docs/specs.md has the method.
#
#     specs/usage.sh MIRROR RELEASE > specs/usage.tsv
set -euo pipefail
export LC_ALL=C
mirror=${1:?give the address of a Debian mirror} release=${2:?give a release, such as bookworm}
registry=$(dirname "$(realpath "$0")")/registry
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The upstream archive of each source package that is built against GL, unless it is very large.
archives() {
    curl -fsS "$mirror/dists/$release/main/source/Sources.xz" | xz -d | awk -v RS= '
        /\nBuild-Depends:[^\n]*lib(gl|gl1-mesa|gles|gles2-mesa|glew|epoxy|glfw3)-dev/ {
            match($0, /\nDirectory: [^\n]*/); folder = substr($0, RSTART + 12, RLENGTH - 12)
            if (!match($0, / [0-9]+ [^ \n]*\.orig\.tar\.(gz|xz|bz2)\n/)) next
            split(substr($0, RSTART, RLENGTH), file, " ")
            if (file[1] < 12000000 && !seen[folder]++) print folder "/" file[2]
        }'
}

# Each name and upload that one archive uses. A file with very many names is a header or a loader,
# or a table of names, and says nothing of what the program does.
names_in() {
    local folder
    folder=$(mktemp -d -p "$work")
    curl -fsS -o "$folder/archive" "$mirror/$1" || return 0
    tar -xf "$folder/archive" -C "$folder" --wildcards '*.[cCmh]' '*.cc' '*.[ch]pp' '*.cxx' '*.mm' 2>/dev/null || true
    # shellcheck disable=SC2016  # The variables are Perl's.
    grep -rlZE '\bq?gl[A-Z][A-Za-z0-9]+ *\(' "$folder" --exclude=archive | xargs -0r perl -0777 -ne '
        s{/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"|^\s*#\s*define\s+GL_\w+[^\n]*|\bcase\s+GL_\w+}{ }gsm;
        my %names = map { $_ => 1 } /\bq?(gl[A-Z]\w+)\s*\(/g, /\b(GL_\w+)/g;
        next if keys %names > 400;
        $names{"$1 $2 $3"} = 1 while /glTexImage2D\s*\([^;]*?,[^;]*?,\s*(GL_\w+|[1-4])\s*,[^;]*?,\s*[01]\s*,\s*(GL_\w+)\s*,\s*(GL_\w+)\s*,/g;
        print "$_\n" for keys %names' | sort -u > "$folder.names" || true
    rm -rf "$folder"
}
export -f names_in
export mirror work

# shellcheck disable=SC2016 # The inner shell expands its own argument.
archives | xargs -P 4 -n 1 bash -c 'names_in "$1"' _
cut -f 1 "$registry/commands.tsv" "$registry/enums.tsv" > "$work/known"
programs=$(grep -lx 'gl\(Clear\|DrawArrays\|DrawElements\|Begin\|TexImage2D\)' "$work"/*.names)
printf 'programs\t%s\n' "$(wc -l <<< "$programs")"
xargs cat <<< "$programs" | sort | uniq -c | awk '
    NR == FNR { known[$0]; next }
    { count = $1; sub(/^ *[0-9]+ /, ""); if ($0 in known || / /) print $0 "\t" count }
' "$work/known" -
