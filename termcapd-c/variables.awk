# Writes include/term_variables.h from src/entry/capabilities.tsv.
BEGIN {
    FS = "\t"
    print "/* The current terminal's capabilities, by their long names. Written by variables.awk. */"
}
!/^#/ && $2 != "" {
    array = $4 == "flag" ? "Booleans" : $4 == "number" ? "Numbers" : "Strings"
    at = count[array]++
    if ($1 !~ /^OT/) printf "#define %s (cur_term->type.%s[%d])\n", $3, array, at
}
