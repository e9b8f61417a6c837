/* The terminfo interface of libtermcapd_c. See docs/c-library.md. */
#ifndef TERMCAPD_TERM_H
#define TERMCAPD_TERM_H

#ifdef __cplusplus
extern "C" {
#endif

#ifndef OK
#define OK (0)
#endif
#ifndef ERR
#define ERR (-1)
#endif

/* A loaded terminal. The arrays are in the order of boolnames, numnames and strnames. */
typedef struct termtype {
    char *term_names;
    char *str_table;
    signed char *Booleans;
    short *Numbers;
    char **Strings;
} TERMTYPE;

typedef struct term {
    TERMTYPE type;
} TERMINAL;

extern TERMINAL *cur_term;

/* Terminfo names, termcap codes and long names. Each array ends in a null pointer. */
extern const char *const boolnames[], *const boolcodes[], *const boolfnames[];
extern const char *const numnames[], *const numcodes[], *const numfnames[];
extern const char *const strnames[], *const strcodes[], *const strfnames[];

/* Sets *status to 1, 0 for an unknown terminal, or -1 if none is named. With no status, a failure ends the program. */
int setupterm(const char *name, int file, int *status);
TERMINAL *set_curterm(TERMINAL *terminal); /* Gives the terminal that was current. */
int del_curterm(TERMINAL *terminal);

int tigetflag(const char *name);  /* 0 if absent, and -1 if no flag is called so. */
int tigetnum(const char *name);   /* -1 if absent, and -2 if no number is called so. */
char *tigetstr(const char *name); /* Null if absent, and (char *)-1 if no string is called so. */

/* Up to nine numbers or strings. The result lasts until the next call of these or tgoto. */
#if defined(__APPLE__) && defined(__aarch64__)
/* Variadic arguments are passed in another way here than the library takes them. */
char *tparm(const char *string, long, long, long, long, long, long, long, long, long);
#define TERMCAPD_NINE(s, a, b, c, d, e, f, g, h, i, ...) \
    (tparm)(s, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f), (long)(g), (long)(h), (long)(i))
#define tparm(...) TERMCAPD_NINE(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
#define tiparm(...) tparm(__VA_ARGS__)
#else
char *tparm(const char *string, ...);
char *tiparm(const char *string, ...);
#endif

int tputs(const char *string, int affected, int (*put)(int));
int putp(const char *string);

int def_prog_mode(void);
int def_shell_mode(void);
int reset_prog_mode(void);
int reset_shell_mode(void);

/* As in termcap.h, but without its variables, whose short names programs use for other things. */
int tgetent(char *buffer, const char *name);
int tgetflag(const char *code);
int tgetnum(const char *code);
char *tgetstr(const char *code, char **area);
char *tgoto(const char *string, int column, int row);

#ifdef __cplusplus
}
#endif

#include "term_variables.h"

#endif
