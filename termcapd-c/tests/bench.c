/* Times setupterm and tparm in two libraries, which take turns in one run.
 *
 *   bench LIBRARY PEER
 */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { TURNS = 101 };

struct library {
    int (*setupterm)(const char *, int, int *);
    int (*del_curterm)(void *);
    char *(*tigetstr)(const char *);
    char *(*tparm)(const char *, ...);
    void **cur_term;
};

struct task {
    const char *title;
    double (*nanoseconds)(const struct library *, const struct task *);
    const char *terminal;
    const char *capability;
};

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

/* In a process that has not yet called the library, which is how most programs meet it. */
static double first_load(const struct library *library, const struct task *task)
{
    int ends[2];
    double taken = 0;
    if (pipe(ends) != 0)
        exit(1);
    if (fork() == 0) {
        const double start = now();
        library->setupterm(task->terminal, -1, NULL);
        taken = now() - start;
        _exit(write(ends[1], &taken, sizeof taken) < 0);
    }
    close(ends[1]);
    if (read(ends[0], &taken, sizeof taken) != sizeof taken || close(ends[0]) != 0 || wait(NULL) < 0)
        exit(1);
    return taken;
}

static double load(const struct library *library, const struct task *task)
{
    const int calls = 50;
    const double start = now();
    for (int call = 0; call < calls; call++) {
        library->setupterm(task->terminal, -1, NULL);
        library->del_curterm(*library->cur_term);
    }
    return (now() - start) / calls;
}

static double expand(const struct library *library, const struct task *task)
{
    const long calls = 5000;
    library->setupterm(task->terminal, -1, NULL);
    const char *string = library->tigetstr(task->capability);
    const double start = now();
    for (long call = 0; call < calls; call++)
        if (!library->tparm(string, call % 24, call % 80, call & 1, 0L, 0L, call & 2, 0L, 0L, call & 4))
            exit(1);
    const double taken = (now() - start) / (double)calls;
    library->del_curterm(*library->cur_term);
    return taken;
}

static const struct task TASKS[] = {
    {"first setupterm", first_load, "xterm-256color", ""},
    {"first setupterm", first_load, "wy60", ""},
    {"setupterm", load, "xterm-256color", ""},
    {"setupterm", load, "vt100", ""},
    {"setupterm", load, "wy60", ""},
    {"tparm", expand, "xterm-256color", "cup"},
    {"tparm", expand, "xterm-256color", "setaf"},
    {"tparm", expand, "xterm-256color", "sgr"},
    {"tparm", expand, "wy60", "cup"},
};

static struct library open_library(const char *path)
{
    void *file = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!file) {
        (void)fprintf(stderr, "%s\n", dlerror());
        exit(1);
    }
    return (struct library){dlsym(file, "setupterm"), dlsym(file, "del_curterm"), dlsym(file, "tigetstr"),
                            dlsym(file, "tparm"), dlsym(file, "cur_term")};
}

static int compare(const void *left, const void *right)
{
    return (*(const double *)left > *(const double *)right) - (*(const double *)left < *(const double *)right);
}

int main(int count, char **arguments)
{
    if (count != 3)
        return 2;
    const struct library libraries[] = {open_library(arguments[1]), open_library(arguments[2])};
    printf("%-16s %-15s %-6s %10s %10s %6s\n", "median ns", "", "", "ours", "ncurses", "ratio");
    for (size_t at = 0; at < sizeof TASKS / sizeof *TASKS; at++) {
        const struct task *task = &TASKS[at];
        double times[2][TURNS];
        for (int turn = 0; turn < 2 * TURNS; turn++)
            times[turn % 2][turn / 2] = task->nanoseconds(&libraries[turn % 2], task);
        qsort(times[0], TURNS, sizeof(double), compare);
        qsort(times[1], TURNS, sizeof(double), compare);
        const double ours = times[0][TURNS / 2];
        const double theirs = times[1][TURNS / 2];
        printf("%-16s %-15s %-6s %10.0f %10.0f %6.2f\n", task->title, task->terminal, task->capability, ours, theirs,
               ours / theirs);
    }
    return 0;
}
