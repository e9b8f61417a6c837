/* What the library promises beyond agreeing with ncurses: errors, lifetimes, termcap's codes and the tty's modes.
 * The argument is the file of mytinfo's answers to tgoto. */
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <term.h>
#include <termcap.h>

enum { BUFFER = 1024 };

static int failures;
static char sent[BUFFER];
static size_t sent_count;

#define CHECK(condition) check(condition, #condition, __LINE__)

static void check(int holds, const char *text, int line)
{
    if (!holds) {
        printf("contract.c:%d: %s\n", line, text);
        failures++;
    }
}

static int is(const char *got, const char *want)
{
    return got != NULL && strcmp(got, want) == 0;
}

static int is_unknown(const char *string)
{
    return (long)string == -1;
}

static int put(int byte)
{
    sent[sent_count++ % BUFFER] = (char)byte;
    return byte;
}

static void with_no_terminal(void)
{
    int status = 2;
    CHECK(tigetflag("am") == -1 && tigetnum("cols") == -2 && is_unknown(tigetstr("cup")));
    CHECK(tgetflag("am") == 0 && tgetnum("co") == -1 && tgetstr("cm", NULL) == NULL);
    CHECK(def_prog_mode() == ERR && reset_shell_mode() == ERR && del_curterm(NULL) == ERR);
    CHECK(is(tparm("%p1%d", 7), "7"));
    unsetenv("TERM");
    CHECK(setupterm(NULL, 1, &status) == ERR && status == -1 && tgetent(NULL, NULL) == -1);
    const char *const unknown[] = {"", "no-such", "../v/vt100", "\377\033", "dialup"};
    for (size_t at = 0; at < sizeof unknown / sizeof *unknown; at++)
        CHECK(setupterm(unknown[at], 1, &status) == ERR && status == 0 && tgetent(NULL, unknown[at]) == 0);
    CHECK(cur_term == NULL);

    if (fork() == 0) {
        close(STDERR_FILENO);
        setupterm("no-such", 1, NULL);
        _exit(0);
    }
    CHECK(wait(&status) > 0 && WEXITSTATUS(status) == 1);
}

static void with_bad_arguments(void)
{
    CHECK(setupterm("vt100", -1, NULL) == OK);
    CHECK(tigetflag(NULL) == -1 && tigetnum(NULL) == -2 && is_unknown(tigetstr(NULL)));
    CHECK(tigetflag("cols") == -1 && tigetnum("am") == -2 && is_unknown(tigetstr("cm")));
    CHECK(is_unknown(tigetstr("\377")));
    CHECK(tgetflag(NULL) == 0 && tgetnum("") == -1 && tgetstr("c", NULL) == NULL && tgetnum("columns") == 80);
    CHECK(tparm(NULL) == NULL && tparm(tigetstr("nonsense")) == NULL && tgoto(NULL, 1, 2) == NULL);
    CHECK(tgoto("%p1%s", 1, 2) == NULL && tgoto("%p3%d", 1, 2) == NULL && is(tparm("[%p1%s]", (char *)0), "[]"));
    CHECK(tputs(NULL, 1, put) == ERR && tputs("x", 1, NULL) == ERR && putp(NULL) == ERR);
    CHECK(is(tparm("%p1%d%z%?%;%;%", 1), "1"));

    TERMINAL *gone = cur_term;
    CHECK(del_curterm(gone) == OK && cur_term == NULL);
    CHECK(del_curterm(gone) == ERR);

    setenv("TERMCAP", "odd|a cup that takes text:cm=%p1%s:", 1);
    CHECK(setupterm("odd", -1, NULL) == OK && tparm(cursor_address, 100000L, 1L) == NULL);
}

static void lifetimes(void)
{
    CHECK(setupterm("vt52", -1, NULL) == OK);
    TERMINAL *vt52 = cur_term;
    const char *clear = tigetstr("clear");
    CHECK(is(tparm("%p1%PA%p1%Pa", 5), "") && is(tparm("%gA%d %ga%d"), "5 0"));
    CHECK(setupterm("xterm-kitty", -1, NULL) == OK && is(tparm("%gA%d"), "0"));
    TERMINAL *kitty = set_curterm(vt52);
    CHECK(del_curterm(kitty) == OK && cur_term == vt52 && is(tparm("%gA%d"), "5"));
    CHECK(clear == tigetstr("clear") && clear == clear_screen && is(clear, "\033H\033J"));
    CHECK(is(tparm("<%p1%s>", tparm("%p1%d", 1)), "<1>") && is(tparm(tparm("%%p1%%d"), 2), "2"));

    char first[BUFFER];
    char second[BUFFER];
    char room[BUFFER];
    char *area = room;
    memset(first, '.', sizeof first);
    CHECK(tgetent(first, "xterm-256color") == 1 && first[0] == '.' && first[BUFFER - 1] == '.');
    const char *kept = tgetstr("ce", NULL);
    CHECK(tgetstr("cl", &area) == room && area == room + strlen(room) + 1 && tgetstr("zz", &area) == NULL);
    for (int round = 0; round < 10; round++)
        CHECK(tgetent(second, "adm3a") == 1);
    CHECK(is(kept, "\033[K") && is(UP, "\013") && BC == NULL);
    CHECK(del_curterm(cur_term) == OK && UP == NULL && tgetent(second, "adm3a") == 1);
}

static void both_syntaxes(const char *answers)
{
    CHECK(is(tgoto("\033=%+ %+ ", 10, 5), "\033=%*") && is(tparm("%r%2;%3", 5, 7), "07;005"));
    CHECK(is(tparm("%d=%s.", 1, "ls"), "1=ls.") && is(tiparm("%p2%l%d%p1%:-3s|", "a", "four"), "4a  |"));

    FILE *file = fopen(answers, "r");
    char line[BUFFER];
    int rows = 0;
    for (; file && fgets(line, sizeof line, file); rows++) {
        char string[BUFFER] = "";
        char *next = line;
        for (size_t length = 0; *next != '\t'; length++) {
            const int is_octal = *next == '\\';
            string[length] = (char)(is_octal ? (next[1] - '0') * 64 + (next[2] - '0') * 8 + next[3] - '0' : *next);
            next += is_octal ? 4 : 1;
        }
        const int column = (int)strtol(next, &next, 10);
        const int row = (int)strtol(next, &next, 10);
        char hex[BUFFER] = "\t";
        for (const char *got = tgoto(string, column, row); got && *got; got++)
            (void)snprintf(hex + strlen(hex), 3, "%02x", (unsigned char)*got);
        next[strcspn(next, "\n")] = 0;
        check(rows == 0 || is(hex, next), line, __LINE__);
    }
    CHECK(rows > 70 && fclose(file) == 0);
}

static volatile sig_atomic_t interrupted;

static void ask_in_handler(int number)
{
    (void)number;
    interrupted |= tigetnum("cols") == -2;
}

/* Sooner or later a signal comes in the middle of a call, and the handler's own call must not wait for that one. */
static void in_a_signal_handler(void)
{
    const struct itimerval often = {{0, 1000}, {0, 1000}};
    const struct itimerval never = {{0, 0}, {0, 0}};
    alarm(60);
    CHECK(signal(SIGPROF, ask_in_handler) != SIG_ERR && setitimer(ITIMER_PROF, &often, NULL) == 0);
    while (!interrupted)
        CHECK(is(tgoto("%d;%d", 1, 2), "2;1"));
    CHECK(setitimer(ITIMER_PROF, &never, NULL) == 0);
}

static int echoes(int tty)
{
    struct termios state;
    return tcgetattr(tty, &state) == 0 && (state.c_lflag & ECHO) != 0;
}

static void on_a_tty(void)
{
    int master = -1;
    int tty = -1;
    struct termios state;
    const struct winsize size = {33, 111, 0, 0};
    CHECK(openpty(&master, &tty, NULL, NULL, &size) == 0 && tcgetattr(tty, &state) == 0);
    CHECK(cfsetospeed(&state, B1200) == 0 && tcsetattr(tty, TCSANOW, &state) == 0);
    setenv("TERMCAP", "slow|a slow one:pc=x:cl=30*^Z:", 1);
    setenv("LINES", "50", 1);
    CHECK(setupterm("slow", tty, NULL) == OK && lines == 50 && tigetnum("cols") == 111 && ospeed == B1200);
    CHECK(tputs(clear_screen, 2, put) == OK && is(sent, "\032xxxxxxxx"));

    CHECK(def_shell_mode() == OK);
    state.c_lflag &= ~(tcflag_t)ECHO;
    CHECK(tcsetattr(tty, TCSANOW, &state) == 0 && def_prog_mode() == OK);
    CHECK(reset_shell_mode() == OK && echoes(tty));
    CHECK(reset_prog_mode() == OK && !echoes(tty));
    CHECK(setupterm("slow", -1, NULL) == OK && def_prog_mode() == ERR && reset_prog_mode() == ERR);
}

int main(int count, char **arguments)
{
    with_no_terminal();
    with_bad_arguments();
    lifetimes();
    both_syntaxes(count > 1 ? arguments[1] : "");
    in_a_signal_handler();
    on_a_tty();
    return failures > 0;
}
