#include "cli/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum { USUAL_COLUMNS = 80, USUAL_LINES = 24 };

/* Signal handlers take no arguments, so what they need is global. It is set before they are installed. */
static struct termios original_settings, key_settings;
static int screen_descriptor;
static bool marks_pastes;
static int resumed_pipe[2] = {-1, -1}; /* carries a byte for each SIGCONT, whichever thread got the signal */
static volatile sig_atomic_t is_taken;

FILE *terminal_screen(void) {
    if (!isatty(STDIN_FILENO))
        return NULL;
    return isatty(STDOUT_FILENO) ? stdout : isatty(STDERR_FILENO) ? stderr : NULL;
}

terminal_size terminal_measure(FILE *screen) {
    struct winsize size = {0};
    ioctl(fileno(screen), TIOCGWINSZ, &size);
    return (terminal_size){size.ws_col ? size.ws_col : USUAL_COLUMNS, size.ws_row ? size.ws_row : USUAL_LINES};
}

/* ---- Settings and signals ---- */

/* Is safe in a signal handler. A failure means that nobody is left to read the text. */
static void send(int descriptor, const char *text) {
    const ssize_t written = write(descriptor, text, strlen(text));
    (void)written;
}

/* In the background this stops the program until it is brought to the foreground, as the shell expects. */
static bool apply_key_settings(void) {
    while (tcsetattr(STDIN_FILENO, TCSANOW, &key_settings) != 0)
        if (errno != EINTR)
            return false;
    if (marks_pastes)
        send(screen_descriptor, "\033[?2004h");
    return true;
}

/* While the program is in the background, the settings are another program's and are left alone. */
static void restore_settings(void) {
    const pid_t foreground = tcgetpgrp(STDIN_FILENO);
    if (!is_taken || (foreground > 0 && foreground != getpgrp()))
        return;
    tcflush(STDIN_FILENO, TCIFLUSH); /* keys that were meant for the review must not reach the shell */
    tcsetattr(STDIN_FILENO, TCSANOW, &original_settings);
    if (marks_pastes)
        send(screen_descriptor, "\033[?2004l");
}

static void set_handler(int number, void (*handler)(int)) {
    sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART | SA_NODEFER}, NULL);
}

static void on_resume(int number) {
    (void)number;
    const int cause = errno;
    send(resumed_pipe[1], "r");
    errno = cause;
}

/* Lets the signal do what it would have done. Only Ctrl-Z comes back from that. */
static void on_end_or_suspend(int number) {
    const int cause = errno;
    restore_settings();
    set_handler(number, SIG_DFL);
    raise(number);
    set_handler(number, on_end_or_suspend);
    on_resume(number); /* without a shell that could resume it, the program was not stopped and gets no SIGCONT */
    errno = cause;
}

/* A signal that is ignored, as under nohup, or that has a handler already, stays as it is. */
static void catch_signals(void) {
    static const int ending[] = {SIGHUP,  SIGINT,  SIGQUIT,   SIGILL,  SIGTRAP, SIGABRT, SIGBUS,
                                 SIGFPE,  SIGUSR1, SIGSEGV,   SIGUSR2, SIGPIPE, SIGALRM, SIGTERM,
                                 SIGXCPU, SIGSYS,  SIGVTALRM, SIGPROF, SIGTSTP};
    for (size_t i = 0; i < KIN_COUNT(ending); i++) {
        struct sigaction present;
        if (sigaction(ending[i], NULL, &present) == 0 && present.sa_handler == SIG_DFL)
            set_handler(ending[i], on_end_or_suspend);
    }
    set_handler(SIGCONT, on_resume);
}

kin_status terminal_take(FILE *screen, kin_error *error) {
    /* In the background tcdrain waits for the foreground, so that the settings saved are not the shell's own. */
    tcdrain(STDIN_FILENO);
    if (tcgetattr(STDIN_FILENO, &original_settings) != 0 || pipe(resumed_pipe) != 0 ||
        fcntl(resumed_pipe[1], F_SETFL, O_NONBLOCK) != 0)
        return KIN_FAIL_SYSTEM(error, "the terminal", "use");
    key_settings = original_settings;
    key_settings.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    key_settings.c_cc[VMIN] = 1;
    key_settings.c_cc[VTIME] = 0;
    screen_descriptor = fileno(screen);
    const char *kind = getenv("TERM");
    marks_pastes = kind && strcmp(kind, "dumb") != 0;
    is_taken = true;
    catch_signals();
    atexit(terminal_release); /* OpenMP and OpenBLAS exit when they cannot go on */
    return apply_key_settings() ? KIN_OK : KIN_FAIL_SYSTEM(error, "the terminal", "use");
}

void terminal_release(void) {
    restore_settings();
    is_taken = false;
}

/* ---- Keys ---- */

enum { ESCAPE = 0x1B, BELL = 0x07, NO_BYTE = -3 };
/* How long to wait for the next byte. An Escape that nothing follows within this time was the key itself. */
enum { AFTER_ESCAPE_MS = 100, WITHIN_SEQUENCE_MS = 1000, FOREVER = -1 };

static int read_byte(int patience_ms) {
    /* Being resumed is reported between keys, not in the middle of a sequence. */
    struct pollfd sources[] = {{STDIN_FILENO, POLLIN, 0}, {patience_ms == FOREVER ? resumed_pipe[0] : -1, POLLIN, 0}};
    int ready = 0;
    do
        ready = poll(sources, KIN_COUNT(sources), patience_ms);
    while (ready < 0 && errno == EINTR);
    if (ready <= 0)
        return ready == 0 ? NO_BYTE : KEY_CLOSED;
    unsigned char bytes[64];
    if (sources[1].revents)
        return apply_key_settings() && read(resumed_pipe[0], bytes, sizeof bytes) > 0 ? KEY_RESUMED : KEY_CLOSED;
    return read(STDIN_FILENO, bytes, 1) == 1 ? bytes[0] : KEY_CLOSED;
}

static void skip_until(const char *ending) {
    for (size_t matched = 0; ending[matched];) {
        const int byte = read_byte(WITHIN_SEQUENCE_MS);
        if (byte < 0)
            return;
        matched = byte == ending[matched] ? matched + 1 : byte == ending[0];
    }
}

/* After "ESC [" or "ESC O" come parameters, which are below '@', and one final byte (ECMA-48, section 5.4). */
static void skip_control_sequence(void) {
    char parameters[8] = "";
    int byte = read_byte(WITHIN_SEQUENCE_MS);
    if (byte == '[') /* the Linux console's F1 is "ESC [ [ A" */
        byte = read_byte(WITHIN_SEQUENCE_MS);
    for (size_t count = 0; byte >= ' ' && byte < '@'; byte = read_byte(WITHIN_SEQUENCE_MS))
        if (count + 1 < sizeof parameters)
            parameters[count++] = (char)byte;
    if (byte == '~' && strcmp(parameters, "200") == 0) /* the start of pasted text */
        skip_until("\033[201~");
}

/* A terminal's reply, such as its name or a colour, ends in "ESC \" or the bell. */
static void skip_control_string(void) {
    int previous = 0, byte = 0;
    do {
        previous = byte;
        byte = read_byte(WITHIN_SEQUENCE_MS);
    } while (byte >= 0 && byte != BELL && !(previous == ESCAPE && byte == '\\'));
}

int terminal_read_key(void) {
    for (bool follows_escape = false;;) {
        int byte = read_byte(FOREVER);
        /* A slow connection can part the Escape from the rest of its sequence. */
        if (byte != ESCAPE && !(follows_escape && (byte == '[' || byte == 'O')))
            return byte;
        while (byte == ESCAPE)
            byte = read_byte(AFTER_ESCAPE_MS);
        follows_escape = byte == NO_BYTE;
        if (byte == '[' || byte == 'O')
            skip_control_sequence();
        else if (byte > 0 && strchr("]P^_", byte))
            skip_control_string();
    }
}
