# Turns src/python/etawake/plot/options.txt into rows for src/app/cli/options.h.
BEGIN {
    unset["text"] = "(const char *){NULL}"
    unset["list"] = "(word_list){0}"
    unset["number"] = "(double){NAN}"
    unset["integer"] = "(long){0}"
    unset["flag"] = "(bool){false}"
}

/^[a-z]/ {
    printf "%s{\"%s\", %s, %s, .%s = &%s, .min = %s, .max = %s, .help =\n", ending, $1,
        ($1 == "output" ? "'o'" : 0), (NF > 2 ? "\"" $3 "\"" : "NULL"), $2, unset[$2],
        $4 + 0, $5 + 0
    ending = "},\n"
    blank = ""
}

/^ / {
    sub(/^ +/, "")
    printf "    \"%s%s\"\n", blank, $0
    blank = " "
}

END { printf "%s", ending }
