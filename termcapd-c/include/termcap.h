/* The termcap interface of libtermcapd_c. See docs/c-library.md. */
#ifndef TERMCAPD_TERMCAP_H
#define TERMCAPD_TERMCAP_H

#ifdef __cplusplus
extern "C" {
#endif

extern char PC;      /* The byte that tputs pads with. */
extern char *UP;     /* What moves the cursor up. */
extern char *BC;     /* What moves it left, if a backspace does not. */
extern short ospeed; /* The speed that tputs pads for, as a code such as B9600. */

/* Gives 1, 0 for an unknown terminal, or -1 if none is named. The buffer may be null, and is not written. */
int tgetent(char *buffer, const char *name);
int tgetflag(const char *code); /* 1 or 0. */
int tgetnum(const char *code);  /* -1 if absent. */
/* Null if absent. With an area, the string is copied there and the area moves past it. */
char *tgetstr(const char *code, char **area);
/* The result lasts until the next call of tgoto or tparm. */
char *tgoto(const char *string, int column, int row);
int tputs(const char *string, int affected, int (*put)(int));

#ifdef __cplusplus
}
#endif

#endif
