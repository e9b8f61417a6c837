/* Prints all that the library says of each terminal. Built against ncurses and against us, it must print the same.
 * Standard input is what `infocmp -1 -x` prints of the terminals, which names them and their extensions. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>

#include <term.h>
#include <termcap.h>

enum { LONGEST_LINE = 8192, PARAMETERS = 9 };

/* None makes %c print 256, which ends the string in ncurses. */
static const long NUMBERS[][PARAMETERS] = {
    {0, 0, 0, 0, 0, 0, 0, 0, 0},
    {1, 2, 1, 0, 1, 0, 1, 0, 1},
    {23, 79, 0, 1, 0, 1, 0, 1, 0},
    {100, 131, 500, 750, 1000, 3, 4, 5, 6},
};

static char terminal[LONGEST_LINE];
static int padding;

static int put(int byte)
{
    if (byte == PC)
        return ++padding;
    if (padding > 0)
        printf("<%d>", padding);
    padding = 0;
    return printf(isgraph((unsigned char)byte) ? "%c" : "\\%03o", (unsigned char)byte);
}

static int is_string(const char *string)
{
    return string != NULL && (long)string != -1;
}

static void show(const char *call, const char *name, const char *string)
{
    printf("%s %s %s %s", terminal, call, name, is_string(string) ? "=" : string ? "unknown" : "absent");
    for (; is_string(string) && *string; string++)
        printf(isgraph((unsigned char)*string) ? "%c" : "\\%03o", (unsigned char)*string);
    putchar('\n');
}

/* A number, or text where the string prints or measures this parameter as text. */
static long argument(const char *string, const long *numbers, int at)
{
    const char push[] = {'%', 'p', (char)('1' + at), 0};
    for (const char *code = strstr(string, push); code; code = strstr(code + 1, push)) {
        const char *letter = strchr(code + strlen(push), '%');
        letter = letter ? letter + 1 + strspn(letter + 1, ":-.0123456789") : "";
        if (*letter == 's' || *letter == 'l')
            return (long)"some text";
    }
    return numbers[at];
}

static void probe_string(const char *name)
{
    const char *string = tigetstr(name);
    show("tigetstr", name, string);
    if (!is_string(string))
        return;
    for (size_t row = 0; strstr(string, "%p") && row < sizeof NUMBERS / sizeof *NUMBERS; row++) {
        long p[PARAMETERS];
        for (int at = 0; at < PARAMETERS; at++)
            p[at] = argument(string, NUMBERS[row], at);
        show("tparm", name, tparm(string, p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], p[8]));
    }
    /* With no pad byte, tputs would sleep. */
    if (strstr(string, "$<") && !no_pad_char) {
        printf("%s tputs %s ", terminal, name);
        const int result = tputs(string, 3, put);
        put('.');
        printf(" %d\n", result);
    }
}

static void probe_extension(const char *name)
{
    printf("%s extension %s %d %d\n", terminal, name, tigetflag(name), tigetnum(name));
    probe_string(name);
}

static void probe_termcap(void)
{
    UP = BC = NULL;
    const int status = tgetent(NULL, terminal);
    printf("%s tgetent %d\n", terminal, status);
    if (status != 1)
        return;
    printf("%s PC %d\n", terminal, PC);
    show("variable", "UP", UP);
    show("variable", "BC", BC);
    for (int at = 0; boolcodes[at]; at++)
        printf("%s tgetflag %s %d\n", terminal, boolcodes[at], tgetflag(boolcodes[at]));
    for (int at = 0; numcodes[at]; at++)
        printf("%s tgetnum %s %d\n", terminal, numcodes[at], tgetnum(numcodes[at]));
    for (int at = 0; strcodes[at]; at++)
        show("tgetstr", strcodes[at], tgetstr(strcodes[at], NULL));
    printf("%s tget extensions %d %d\n", terminal, tgetflag("AX"), tgetnum("U8"));
    show("tgetstr", "E3", tgetstr("E3", NULL));
    show("tgoto", "cm", tgoto(tgetstr("cm", NULL), 34, 12));
}

/* Gives whether the terminal is loaded. */
static int probe_terminfo(void)
{
    int status = 0;
    const int result = setupterm(terminal, -1, &status);
    printf("%s setupterm %d %d\n", terminal, result, status);
    if (status != 1)
        return 0;
    ospeed = B9600;
    printf("%s variables %d %d %d %s\n", terminal, auto_right_margin, columns, max_pairs > 0 ? max_pairs : 0,
           cur_term->type.term_names);
    show("variable", "set_a_foreground", set_a_foreground);
    for (int at = 0; boolnames[at]; at++)
        printf("%s tigetflag %s %d\n", terminal, boolnames[at], tigetflag(boolnames[at]));
    for (int at = 0; numnames[at]; at++)
        printf("%s tigetnum %s %d\n", terminal, numnames[at], tigetnum(numnames[at]));
    for (int at = 0; strnames[at]; at++)
        probe_string(strnames[at]);
    return 1;
}

static int is_among(const char *name, const char *const *names)
{
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

static void list(const char *const *names, const char *const *codes, const char *const *long_names)
{
    for (int at = 0; names[at] || codes[at] || long_names[at]; at++)
        printf("names %s %s %s\n", names[at], codes[at], long_names[at]);
}

int main(void)
{
    list(boolnames, boolcodes, boolfnames);
    list(numnames, numcodes, numfnames);
    list(strnames, strcodes, strfnames);

    char line[LONGEST_LINE];
    int is_loaded = 0;
    while (fgets(line, sizeof line, stdin)) {
        line[strcspn(line, line[0] == '\t' ? "=#@,\n" : "|,#\n")] = 0;
        const char *name = line + 1;
        if (line[0] != '\t' && line[0] != 0) {
            if (is_loaded)
                del_curterm(cur_term);
            memcpy(terminal, line, sizeof terminal);
            probe_termcap();
            is_loaded = probe_terminfo();
        } else if (line[0] && is_loaded && !is_among(name, boolnames) && !is_among(name, numnames) &&
                   !is_among(name, strnames)) {
            probe_extension(name);
        }
    }
    return 0;
}
