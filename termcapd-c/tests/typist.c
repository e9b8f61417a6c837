/* Runs a program on a pty of 24 by 80, and prints what it sends. The keys are all typed before it starts, so that
 * timing plays no part.
 *
 *   typist KEYS PROGRAM [ARGUMENT...]
 */
#include <pty.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utmp.h>

enum { PATIENCE_SECONDS = 60, NAP_MICROSECONDS = 100 };

/* Puts the keys in the tty's queue, without echoing them. */
static int type_ahead(int master, int tty, const char *keys)
{
    struct termios state;
    if (tcgetattr(tty, &state) != 0)
        return 0;
    state.c_lflag &= ~(tcflag_t)(ECHO | ICANON);
    if (tcsetattr(tty, TCSANOW, &state) != 0 || write(master, keys, strlen(keys)) < 0)
        return 0;
    int queued = 0;
    while (ioctl(tty, FIONREAD, &queued) == 0 && (size_t)queued < strlen(keys))
        usleep(NAP_MICROSECONDS);
    state.c_lflag |= ECHO;
    return tcsetattr(tty, TCSANOW, &state) == 0;
}

int main(int count, char **arguments)
{
    int master = -1;
    int tty = -1;
    const struct winsize size = {24, 80, 0, 0};
    alarm(PATIENCE_SECONDS);
    if (count < 3 || openpty(&master, &tty, NULL, NULL, &size) != 0 || !type_ahead(master, tty, arguments[1]))
        return 2;
    if (fork() == 0) {
        close(master);
        login_tty(tty);
        execvp(arguments[2], arguments + 2);
        _exit(2);
    }
    close(tty);
    char bytes[4096];
    ssize_t got = 0;
    while ((got = read(master, bytes, sizeof bytes)) > 0)
        if (write(STDOUT_FILENO, bytes, (size_t)got) != got)
            return 2;
    int status = 0;
    return wait(&status) > 0 && WIFEXITED(status) ? WEXITSTATUS(status) : 2;
}
