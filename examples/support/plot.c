#include "example.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { EXIT_NOT_RUN = 127 };

static void write_script(const char *path, const char *script) {
    FILE *file = fopen(path, "w");
    if (!file || fputs(script, file) < 0 || fclose(file) != 0)
        die("cannot write '%s': %s", path, strerror(errno));
}

/* No shell is involved, so the folder may have any name. */
void run_gnuplot(const char *folder, const char *script) {
    write_script(path_in(folder, "plots.gp"), script);
    const pid_t child = fork();
    if (child == 0) {
        if (chdir(folder) == 0)
            execlp("gnuplot", "gnuplot", "--default-settings", "plots.gp", (char *)NULL);
        _exit(EXIT_NOT_RUN);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0)
        die("cannot run gnuplot: %s", strerror(errno));
    if (status != 0)
        die("gnuplot %s. The frames and tables are in '%s'; run `gnuplot plots.gp` there for the "
            "plots",
            WEXITSTATUS(status) == EXIT_NOT_RUN ? "is missing (Debian has it in gnuplot-nox)"
                                                : "failed",
            folder);
}
