/* The process in which one question is answered, under limits that the kernel keeps. It leads a
 * process group, which the library's own workers join, and it dies with the server. */
#ifndef KAD_WEB_CELL_H
#define KAD_WEB_CELL_H

#include "web/question.h"
#include "web/settings.h"

#include <sys/types.h>

/* Exit statuses. Only with the first is there an answer. */
enum { CELL_ANSWERED = 0, CELL_TOO_LONG = 80, CELL_FAILED };

/* Signals that ask the process to answer with what it has, and to say why it stopped. */
enum { CELL_TIME_IS_UP = SIGUSR1, CELL_OTHERS_WAIT = SIGUSR2 };

/* Forks. The child writes the answer to the file `reply` and keeps no other file of the server's.
 * Returns -1 if the system refuses a process. */
pid_t cell_start(const Settings *settings, const Question *question, int reply);

#endif
